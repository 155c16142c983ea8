export { Segments, Select, Toggle } from "./choices.tsx";
export { Notice, Progress, Scroll } from "./feedback.tsx";
export { formatNumber } from "./format.ts";
export { Icon, IconButton } from "./icon.tsx";
export { NumberField } from "./number.tsx";
export { Slider } from "./slider.tsx";
