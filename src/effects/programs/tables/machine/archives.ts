import { SOME_NAME } from "../../../gaps.ts";
import type { Launch } from "../../launch.ts";
import { Options } from "../../options.ts";
import type { ProgramTable } from "../../row.ts";
import { type ShellValue, withText } from "../../value.ts";

const STDIO: ShellValue = { text: "-" };
const TAR_VALUES = new Set(["-f", "-C", "-T", "-X", "--file", "--directory", "--exclude", "--strip-components"]);

function pack(launch: Launch, archive: ShellValue, members: readonly ShellValue[], removes: boolean): void {
  for (const member of members) launch.read(member, ["recursive"]);
  launch.write(archive, launch.carried());
  if (removes) for (const member of members) launch.remove(member, ["recursive"]);
}

function unpack(launch: Launch, archive: ShellValue, folder: ShellValue = { text: "." }): void {
  launch.read(archive);
  launch.write({ text: `${folder.text}/${SOME_NAME}` }, launch.carried());
}

function tar(launch: Launch, _: Options, [first = STDIO, ...rest]: readonly ShellValue[]): void {
  // In the old form, `tar cfz out.tgz src`, the letters come without a dash and their values follow in order.
  const letters = /^[a-zA-Z]+$/.test(first.text) ? [...first.text] : [];
  const spelt = letters.flatMap((letter) => {
    const option = { text: `-${letter}` };
    return TAR_VALUES.has(option.text) ? [option, ...rest.splice(0, 1)] : [option];
  });
  const options = new Options([...(letters.length > 0 ? spelt : [first]), ...rest], { values: TAR_VALUES });
  const archive = options.value("-f --file") ?? STDIO;
  const folder = options.value("-C --directory");
  if (options.has("-c -r -u --create --append")) {
    const placed = (member: ShellValue): ShellValue =>
      folder && !/^[/~]/.test(member.text) ? withText(member, `${folder.text}/${member.text}`) : member;
    pack(launch, archive, options.operands.map(placed), options.has("--remove-files"));
  } else if (options.has("-x --extract") && !options.has("-O --to-stdout")) unpack(launch, archive, folder);
  else launch.read(archive);
}

/** Programs like `gzip` put the result in place of each file. */
function compress(launch: Launch, options: Options): void {
  for (const file of options.operands) {
    const contents = launch.read(file);
    if (!options.has("-c -l -t --stdout --list --test")) launch.write(file, withText(contents, launch.carried().text));
  }
}

export const ARCHIVES: ProgramTable = {
  "tar gtar bsdtar": { handle: tar, examples: { write: ["{tar,gtar,bsdtar} xf a.tar"] } },
  zip: {
    values: "-x -i -P",
    handle(launch, options) {
      const [archive = STDIO, ...members] = options.operands;
      pack(launch, archive, members, options.has("-m --move"));
    },
    examples: { delete: ["zip -m a.zip src"] },
  },
  unzip: {
    values: "-d -x -P",
    handle(launch, options) {
      const [archive = STDIO] = options.operands;
      if (options.has("-l -t -p -v -Z")) launch.read(archive);
      else unpack(launch, archive, options.value("-d"));
    },
    examples: { write: ["unzip a.zip"] },
  },
  "7z 7za 7zz": {
    values: "-o",
    style: "long",
    handle(launch, options, args) {
      const [verb, archive = STDIO, ...members] = options.operands;
      const folder = args.find(({ text }) => text.startsWith("-o"));
      if (verb?.text === "a") pack(launch, archive, members, options.has("-sdel"));
      else if (verb?.text === "x" || verb?.text === "e")
        unpack(launch, archive, folder && { text: folder.text.slice(2) });
    },
    examples: { delete: ["{7z,7za,7zz} a -sdel a.7z src"] },
  },
  "gzip gunzip bzip2 bunzip2 xz unxz zstd pigz": {
    prints: "input",
    handle: compress,
    examples: { write: ["{gzip,gunzip,bzip2,bunzip2,xz,unxz,zstd,pigz} a"] },
  },
};
