import type { LabProps } from "../../lab/types.ts";

export default function Panel(_: LabProps): null {
  return null;
}
