import type { LabProps } from "../lab/types.ts";

export default function SharePanel(_: LabProps): null {
  return null;
}
