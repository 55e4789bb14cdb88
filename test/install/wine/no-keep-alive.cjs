// Under Wine 8, a socket that is set to keep alive cannot connect. The tests' `fetch` sets that.
require('node:net').Socket.prototype.setKeepAlive = function () {
  return this;
};
