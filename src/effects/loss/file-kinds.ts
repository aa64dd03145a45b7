/** What a file's name says about its worth. Each test takes one name, without its folders. */

const anyOf = (patterns: string): RegExp => new RegExp(`^(?:${patterns.trim().split(/\s+/).join("|")})$`, "i");

const REGENERATED = anyOf(String.raw`
  node_modules bower_components jspm_packages \.pnpm-store \.?venv[\w.-]* __pycache__ __pypackages__ site-packages
  [^/]+\.egg-info \.eggs \.[nt]ox \.hypothesis \.ipynb_checkpoints htmlcov \.coverage(?:\..+)? \.nyc_output lcov\.info
  cover(?:age)?\.(?:out|xml|html)
  (?:.*[._-])?caches? \.\w+cache \.(?:next|nuxt|output|svelte-kit|astro|angular|vite|turbo|nx|expo|docusaurus|webpack)
  \.(?:gradle|kotlin|cxx|build|swiftpm|dart_tool|terraform|serverless|aws-sam|stack-work|bloop|metals|elixir_ls|vs)
  _build _site zig-out dist-newstyle elm-stuff cmake-build-[\w-]+ cmakefiles cmakecache\.txt cdk\.out deriveddata pods
  storybook-static playwright-report \.playwright-\w+ test-results \.ds_store thumbs\.db nohup\.out a\.out core\.\d+ .*~
  package-lock\.json pnpm-lock\.yaml bun\.lockb go\.sum .+\.(?:d\.ts\.map|(?:js|css)\.map|min\.(?:js|css)|log(?:\.\d+)?)
  .+\.(?:py[cod]|o|a|so|dylib|dll|exe|class|jar|war|whl|wasm|rlib|beam|elc|gc(?:da|no)|prof(?:raw)?|tsbuildinfo|snap)
  .+\.(?:lock|pid|sock|te?mp|sw[op]|orig|rej|aux|toc|fls|fdb_latexmk|synctex\.gz)`);

const OUTPUT_FOLDER = anyOf(String.raw`
  (?:.+[._-])?(?:build|dist)(?:[._-].+)? out target obj debug release coverage vendor deps \.?te?mp logs?
  (?:__|\.)?generated(?:__)?`);

const SOURCE_CODE = anyOf(String.raw`
  .+\.(?:[cm]?[jt]sx?|vue|svelte|astro|html?|s?css|less|pyi?|rb|erb|php|go|rs|java|kts?|scala|swift|dart|cs|fs|lua|zig)
  .+\.(?:[ch](?:pp|xx|\+\+)?|cc|mm?|exs?|erl|hs|ml|clj|r|jl|pl|(?:ba|z)?sh|ps1|tf|nix|proto|graphql|prisma|gradle|cmake)
  (?:make|docker|just|rake|gem)file`);

const DATA = anyOf(String.raw`
  .+\.(?:[ct]sv|jsonl|ndjson|parquet|arrow|dat|bin|dump|bak|rdb|pkl|pickle|np[yz]|h5|ckpt|pth?|safetensors|onnx|gguf)
  .+\.(?:pdf|docx?|xlsx?|pptx?|od[tsp]|png|jpe?g|gif|webp|heic|tiff?|psd|mp[34]|wav|mov|zip|tar|t?gz|bz2|xz|zst|7z)
  .+\.local(?:\..+)? .+\.tfvars \.dev\.vars`);

const DATABASE = /\.(?:db|sqlite3?|duckdb)$/i;

/** Whether a tool makes this file or folder again: a dependency, a cache, a log or a compiler's output. */
export function isRegenerated(name: string): boolean {
  return REGENERATED.test(name);
}

/** Whether a folder of this name usually holds a build's output. It does not if git tracks files in it. */
export function isOutputFolder(name: string): boolean {
  return OUTPUT_FOLDER.test(name);
}

export function isDatabase(name: string): boolean {
  return DATABASE.test(name);
}

export function isSourceCode(name: string): boolean {
  return SOURCE_CODE.test(name);
}

/** Whether it holds data, media or one machine's own settings, which an agent could not write again. */
export function isData(name: string): boolean {
  return DATA.test(name) || DATABASE.test(name);
}
