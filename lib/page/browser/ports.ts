// Storage belongs to one port, but cookies are shared by all. So a cookie says where typed text is.

const NAME = 'coneprog-text-on-port-';
/** The longest that browsers keep a cookie. */
const LIFE_SECONDS = 400 * 24 * 60 * 60;
/** An address leaves this one out. */
const HTTP_PORT = '80';

const thisPort = location.port || HTTP_PORT;

export function markThisPort(hasText: boolean): void {
  try {
    document.cookie = `${NAME}${thisPort}=1; max-age=${hasText ? LIFE_SECONDS : 0}; samesite=strict`;
  } catch {
    // Where cookies are forbidden, so is storage, and there is nothing to point to.
  }
}

/** How to get back what was typed on other ports, or '' if nothing was. */
export function wayToOtherPorts(): string {
  let cookies = '';
  try {
    cookies = document.cookie;
  } catch {
    // As above.
  }
  const ports = [...cookies.matchAll(new RegExp(`${NAME}(\\d+)=`, 'g'))]
    .map(([, port]) => port)
    .filter((port) => port !== thisPort);
  if (ports.length === 0) return '';
  const command = `coneprog ui --port ${ports.at(-1)}`;
  return `This browser also keeps text that you typed on port ${ports.join(' and ')}. To see it, run "${command}".`;
}
