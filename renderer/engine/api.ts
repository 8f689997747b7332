/** Calls the host. `base` is the page's address, which in browser mode holds the secret. */
export async function callHost(base: string, route: string, init: RequestInit): Promise<Response> {
  const response = await fetch(new URL(`api/${route}`, base), init).catch(() => {
    init.signal?.throwIfAborted();
    throw new Error("Zeroset could not be reached. Is the command that started it still running?");
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** From the page: sends JSON and returns JSON. */
export async function askHost<Answer>(method: string, route: string, value?: unknown): Promise<Answer> {
  return (await callHost(document.baseURI, route, { method, body: JSON.stringify(value) })).json();
}
