import type { Words } from "./words.ts";

export const shareWords = {
  includeData: { en: "Include my data ({name})", zh: "包含我的数据（{name}）" },
  dataLeftOut: {
    en: "Your data stays here. Whoever opens the link or file will need their own copy of it.",
    zh: "你的数据只留在本机。打开链接或文件的人需要自备这份数据。",
  },
  dataIncluded: {
    en: "Anyone who has the link, the file or the snippet can read your data.",
    zh: "任何拿到链接、文件或代码片段的人都能读取你的数据。",
  },
  includeLesson: { en: "Include the open lesson step", zh: "包含当前的课程步骤" },
  link: { en: "Link", zh: "链接" },
  linkAbout: {
    en: "The link holds the whole scenario, and gives the same numbers anywhere.",
    zh: "链接包含完整的场景，在任何地方打开都得到相同的数值。",
  },
  linkOffline: {
    en: "This link points at the file on this computer. To send your work to someone, save it as a file.",
    zh: "这个链接指向本机上的文件。要把内容发给别人，请保存为文件。",
  },
  linkField: { en: "Link to this scenario", zh: "指向此场景的链接" },
  copyLink: { en: "Copy link", zh: "复制链接" },
  copied: { en: "Copied.", zh: "已复制。" },
  copyYourself: { en: "It is selected: press Ctrl+C, or ⌘C.", zh: "已选中，请按 Ctrl+C 或 ⌘C 复制。" },
  tooLong: {
    en: "This scenario is too long for a link that is sure to arrive whole. Save it as a file instead.",
    zh: "这个场景太长，链接在传递时可能被截断。请改为保存成文件。",
  },
  saveInstead: { en: "Save a file instead", zh: "改为保存文件" },
  file: { en: "Scenario file", zh: "场景文件" },
  fileAbout: {
    en: "A JSON file to keep, edit or hand out. A lesson file opens here too.",
    zh: "可保存、编辑或分发的 JSON 文件。课程文件也可在此打开。",
  },
  save: { en: "Save scenario", zh: "保存场景" },
  open: { en: "Open scenario…", zh: "打开场景…" },
  embed: { en: "Embed", zh: "嵌入" },
  embedAbout: { en: "Put this view in a course page or a slide.", zh: "把当前视图放进课程网页或幻灯片。" },
  embedOffline: {
    en: "Embedding needs the hosted site. Save the scenario, and open it there.",
    zh: "嵌入需要在线托管的站点。请保存场景，再到站点上打开。",
  },
  embedTooLong: {
    en: "This scenario is too long for a snippet. Save it as a file, publish that beside your page, and name it in the element’s src attribute.",
    zh: "这个场景太长，无法放入代码片段。请保存为文件，与你的网页一同发布，并在元素的 src 属性中指明该文件。",
  },
  embedAs: { en: "Embed as", zh: "嵌入方式" },
  asElement: { en: "Script and element", zh: "脚本与元素" },
  asIframe: { en: "Iframe, where scripts are forbidden", zh: "iframe（适用于禁止脚本的平台）" },
  plotsOnly: { en: "Leave out the toolbar", zh: "不显示工具栏" },
  snippetField: { en: "HTML to paste into your page", zh: "粘贴到网页中的 HTML" },
  copySnippet: { en: "Copy embed snippet", zh: "复制嵌入代码" },
  export: { en: "Export", zh: "导出" },
  exportAbout: {
    en: "Each plot has its own buttons to save it as a PNG or SVG image.",
    zh: "每张图都有各自的按钮，可保存为 PNG 或 SVG 图片。",
  },
  csv: { en: "Results as CSV", zh: "结果（CSV）" },
  python: { en: "Filter in Python", zh: "滤波器（Python）" },
  c: { en: "Filter in C", zh: "滤波器（C）" },
} satisfies Record<string, Words>;
