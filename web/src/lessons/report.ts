import { FilterlabError } from "../api/error.ts";
import { lessonWords as words } from "../locales/lessons.ts";
import { fill, type Words } from "../locales/words.ts";

/** Why a lesson did not open. Anything but a refusal is a failed download. */
export function whyNotOpened(error: unknown): Words {
  return fill(words.notOpened, { reason: error instanceof FilterlabError ? error.text : words.notLoaded });
}
