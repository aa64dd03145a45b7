import { parsesAsBash } from "../shell/read.ts";

/** A cmdlet where a command starts, or one of PowerShell's own forms. */
const POWERSHELL_SIGNS =
  /(?:^|[\n;|&({=])[ \t]{0,40}(?:(?:Get|Set|New|Remove|Clear|Copy|Move|Rename|Test|Invoke|Start|Stop|Write|Out|Select|Where|ForEach|Push|Join|Add|Format)-[A-Z]\w|\$\w+ ?= |\[[\w.]+\]::)|\$env:\w/;
const CMD_SIGNS =
  /%[a-z_]\w+%|(?:^|[\n&|(])[ \t]{0,40}(?:@echo|if (?:not )?exist |for (?:\/[dflr] |%)|(?:cd|del|erase|rd|rmdir|dir)\b[^\n&|;]{0,200}?\s\/[a-z]\b(?![\\/]))/i;
const BASH_SIGNS =
  /(?:^|[\n;&|])[ \t]{0,40}(?:export )?[A-Za-z_]\w*=|\$\{\w+[:#%/]|\/dev\/null|\brm -[rf]{2}|<<|\[ -|;\s{0,40}(?:then|do)\s/;

export const looksLikePowerShell = (source: string): boolean => POWERSHELL_SIGNS.test(source);
export const looksLikeCmd = (source: string): boolean => CMD_SIGNS.test(source);
export const looksLikeBash = (source: string): boolean => BASH_SIGNS.test(source) && parsesAsBash(source);
