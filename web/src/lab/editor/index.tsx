import type { LabProps } from "../types.ts";

export default function Panel(_: LabProps): null {
  return null;
}
