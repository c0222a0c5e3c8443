/** Each runtime and library has its own words for these, and any code can be the one that meets them. */
const FAULTS: readonly { title: string; words: RegExp; hasHost?: true }[] = [
  {
    title: 'No space left on device',
    words: /ENOSPC|no space left on|not enough space on the disk|disk quota exceeded/i,
  },
  { title: 'Too many open files', words: /\bE[MN]FILE\b|too many open files/i },
  { title: 'Address already in use', words: /EADDRINUSE|address already in use/i },
  { title: 'Connection refused', words: /ECONNREFUSED|connection[ _]?refused|actively refused/i, hasHost: true },
  {
    title: 'Network unreachable',
    words: /E(?:NET|HOST)UNREACH|network is unreachable|no route to host/i,
    hasHost: true,
  },
  {
    title: 'Host not found',
    words:
      /\bENOTFOUND|EAI_AGAIN|UnknownHost|no such host|name or service not known|failure in name resolution|could not resolve host/i,
    hasHost: true,
  },
];

const HOST =
  /(?:host[= ]['"]|server at "|:\/\/|\b(?:ENOTFOUND|EAI_AGAIN|lookup|UnknownHostException:|resolve host:) )([a-z][\w.-]*)|(?<![\w./-])([a-z][\w.-]*)(?:\/[\d.]+)?:\d{2,5}\b/i;

/** A title for a fault of the machine or the network, with the host if the text names one. */
export function machineFaultIn(text: string): string | undefined {
  const fault = FAULTS.find(({ words }) => words.test(text));
  const match = fault?.hasHost && HOST.exec(text);
  const host = match ? (match[1] ?? match[2])!.toLowerCase() : 'localhost';
  return host === 'localhost' ? fault?.title : `${fault!.title}: ${host.replace(/\d+/g, '…')}`;
}
