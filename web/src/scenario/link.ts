import { FilterlabError } from "../api/error.ts";
import { linkWords } from "../locales/link.ts";
import { fill, type Words } from "../locales/words.ts";
import type { Scenario } from "./schema.ts";

/** The packing of a link: JSON, zlib (whose checksum shows damage), then base64url. */
const LINK_VERSION = 1;
/** Mail programs and chat services cut longer addresses. */
export const SAFE_LINK_LENGTH = 8000;
export const LONGEST_FRAGMENT = 200_000;
export const LARGEST_UNPACKED_BYTES = 2_000_000;

/** Whether a fragment is meant as a scenario, rather than as a place in a page. */
export function isScenarioFragment(fragment: string): boolean {
  return /^#?v\d*(\.|$)/.test(fragment);
}

/** What follows the `#` in a link to this scenario, or to a whole lesson. */
export async function packScenario(scenario: Scenario | { format: string }): Promise<string> {
  const packed = new Blob([JSON.stringify(scenario)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `v${LINK_VERSION}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** The JSON that a fragment holds, not yet checked as a scenario. */
export async function unpackFragment(fragment: string): Promise<unknown> {
  if (fragment.length > LONGEST_FRAGMENT) throw tooLarge();
  // Prose often leaves its punctuation stuck to the end of a link.
  const [, version, payload = ""] = /^#?v(\d{1,9})\.([\w-]*)/.exec(fragment) ?? [];
  if (Number(version) > LINK_VERSION) throw refusal("version", linkWords.newerLink);
  try {
    const binary = atob(payload.replaceAll("-", "+").replaceAll("_", "/"));
    return JSON.parse(await inflate(Uint8Array.from(binary, (character) => character.charCodeAt(0))));
  } catch (error) {
    throw error instanceof FilterlabError ? error : refusal("damaged", linkWords.damaged);
  }
}

async function inflate(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  // A browser unpacks each piece whole, to as much as a thousand times its size, so the pieces are small.
  const piece = 1024;
  let offset = 0;
  const source = new ReadableStream<BufferSource>({
    pull(controller): void {
      if (offset < bytes.length) controller.enqueue(bytes.subarray(offset, offset + piece));
      else controller.close();
      offset += piece;
    },
  });
  const reader = source.pipeThrough(new DecompressionStream("deflate")).getReader();
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let text = "";
  let size = 0;
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    size += part.value.length;
    if (size > LARGEST_UNPACKED_BYTES) {
      await reader.cancel();
      throw tooLarge();
    }
    text += decoder.decode(part.value, { stream: true });
  }
  return text + decoder.decode();
}

function tooLarge(): FilterlabError {
  const limits = { characters: LONGEST_FRAGMENT, megabytes: LARGEST_UNPACKED_BYTES / 1e6 };
  return refusal("limit", fill(linkWords.tooLarge, limits));
}

function refusal(code: string, text: Words): FilterlabError {
  return new FilterlabError("link", code, text);
}
