import type { LabProps } from "../lab/types.ts";

export default function LessonPlayer(_: LabProps): null {
  return null;
}
