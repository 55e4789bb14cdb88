/** @param {string} tarball */
export function checkBullMq(tarball) {
  void tarball;
}
