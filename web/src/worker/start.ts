/** Starts a worker from the address that `import url from "./name.ts?worker&url"` gives, on any origin. */
export function startWorker(address: string): Worker {
  const url = new URL(address, location.href);
  if (url.protocol === "blob:" || url.origin === self.origin) return new Worker(url);
  // A worker must come from the page's own origin, but may then load a script from any other.
  const loader = new Blob([`importScripts(${JSON.stringify(url.href)})`], { type: "text/javascript" });
  const loaderUrl = URL.createObjectURL(loader);
  try {
    return new Worker(loaderUrl);
  } finally {
    URL.revokeObjectURL(loaderUrl);
  }
}
