// Assembler files end in .asm too, so a spec is told by its content.
const STEP = /^[ \t]*(part|task)[ \t].*\btime[ \t]+[.\d]/im;

exports.isSpec = (name, text, setting) =>
  /\.asm$/i.test(name) && (setting === "always" || (setting === "content" && STEP.test(text)));
