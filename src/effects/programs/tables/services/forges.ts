import { traitsOfRequest } from "../../../endpoints.ts";
import type { Launch } from "../../launch.ts";
import { fromDashes, type Options } from "../../options.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { joined } from "../../value.ts";

const FIELDS = "-f -F --field --raw-field";
const ACCESS_PATH =
  /\/(?:collaborators|members(?:hips)?|protection|protected_branches|rulesets|keys|secrets|transfer)\b/;

/** The `api` command makes any request, so it is read like one. */
function readApi(launch: Launch, options: Options): void {
  const [command, endpoint] = options.operands;
  if (command?.text !== "api" || !endpoint) return;
  const fields = options.all(FIELDS);
  const method = options.value("-X --method")?.text.toUpperCase() ?? (fields.length > 0 ? "POST" : "GET");
  if (method === "GET") return;
  const path = `/${endpoint.text.replace(/^(?:\w+:\/\/[^/]*)?\//, "")}`;
  const body = joined(fields, "\n").text;
  launch.mark(...traitsOfRequest(path, { method, body }).filter((trait) => trait === "destroys"));
  if (method !== "DELETE" && ACCESS_PATH.test(path)) launch.mark("changes_access");
  if (/^(?:private=false|visibility=public)$/m.test(body)) launch.mark("publishes");
  if (/^archived=true$/m.test(body)) launch.mark("destroys");
  if (/\/git\/refs\//.test(path) && /^force=true$/m.test(body)) launch.mark("forced", "discards_work");
}

const FORGE: ProgramRow = {
  subcommands: 2,
  values: `${FIELDS} -R -X -b -t -H --repo --method --body --title --jq`,
  does: {
    fetches: "* list|view|status|diff|checks|clone|download|checkout, api|search",
    uploads: "* create|comment|edit|review|merge|close",
    harmless: "cache|alias delete",
    destroys: "* delete|delete-asset, repo archive, repo * delete, project *-delete",
    discards_work: "repo sync --force",
    publishes: "release create|upload !--draft, gist create, repo create --public, repo edit --visibility",
    changes_access: "secret set|remove, ssh-key|gpg-key add, repo deploy-key add, repo transfer, token revoke|rotate",
    changes_infrastructure: "pr merge --admin, workflow disable, repo rename",
    secret: "auth status -t|--show-token",
    token: "auth token",
    sets_up_shell: "completion",
  },
  handle(launch, options, args) {
    readApi(launch, options);
    if (options.operands[1]?.text === "ssh") launch.passedOn = fromDashes(args);
  },
  examples: {
    contact: ["gh pr {list,view,status,diff,checks,clone,download,checkout}", "gh {api,search}"],
    send: ["gh pr {create,comment,edit,review,merge,close}"],
    destroys: [
      "{gh,glab} repo delete a",
      "gh {release delete-asset,repo archive,repo deploy-key delete,project field-delete} a",
      "gh api -X DELETE repos/acme/app/hooks/7",
      "gh codespace ssh -- dropdb shop",
    ],
    discards_work: ["gh repo sync --force"],
    publishes: [
      "gh release {create,upload} v1",
      "gh gist create a",
      "gh repo {create --public,edit --visibility public}",
    ],
    changes_access: [
      "gh secret {set,remove} A",
      "gh {ssh-key,gpg-key,repo deploy-key} add a",
      "glab {repo transfer,token revoke,token rotate}",
    ],
    changes_infrastructure: ["gh {pr merge --admin,workflow disable,repo rename}"],
    secret: ["gh auth token", "gh auth status {-t,--show-token}"],
    harmless: [
      "gh release create v1 --draft",
      "gh {cache,alias} delete --all",
      "gh api -X DELETE repos/acme/app/issues/7/labels/bug",
      'eval "$(gh completion)"',
    ],
  },
};

export const FORGES: ProgramTable = {
  gh: { ...FORGE, host: "github.com", tokenFor: "github.com githubusercontent.com ghcr.io" },
  glab: { ...FORGE, host: "gitlab.com", tokenFor: "gitlab.com" },
};
