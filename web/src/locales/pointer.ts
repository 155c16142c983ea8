import type { Words } from "./words.ts";

export const pointerWords = {
  pad: { en: "The filter tracks your pointer", zh: "滤波器跟踪你的指针" },
  invitation: { en: "Move your pointer or finger here", zh: "在这里移动指针或手指" },
  keys: { en: "The arrow keys steer too.", zh: "也可以用方向键操纵。" },
  you: { en: "You", zh: "你" },
  ellipse: { en: "95% ellipse", zh: "95% 误差椭圆" },
  tunnel: { en: "Tunnel", zh: "隧道" },
  useTunnel: { en: "Add a tunnel, where nothing is measured", zh: "加一条隧道，里面测不到" },
  sensorError: { en: "Sensor’s error", zh: "传感器的误差" },
  filterError: { en: "Filter’s error", zh: "滤波器的误差" },
  inside: { en: "You were in the ellipse", zh: "你在椭圆内的时间" },
  pixels: { en: "{distance} px", zh: "{distance} 像素" },
  about: {
    en: "Errors are RMS distances along the trail. Your hand does not move as the model says, so the ellipse may not hold you 95% of the time. Leave the pad, and the sliders filter the same trail again.",
    zh: "误差是沿轨迹的均方根距离。你的手并不按模型运动，所以椭圆未必有 95% 的时间罩住你。离开画板后，滑块会对同一段轨迹重新滤波。",
  },
  keep: { en: "Open this trail as data", zh: "把这段轨迹作为数据打开" },
  keptTitle: { en: "Your own trail", zh: "你自己的轨迹" },
  unsuitable: {
    en: "To track a pointer, the model needs exactly two sensors, each of which reads one state: across, then up.",
    zh: "要跟踪指针，模型必须恰有两个传感器，各测一个状态：先横向，后纵向。",
  },
} satisfies Record<string, Words>;
