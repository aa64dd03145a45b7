import { namesSecret } from "../../session/secret-patterns.ts";
import type { ToolRow } from "../meaning/row.ts";

const adds = ["changes", "changes_access"] as const;
const CHANGING = `writes removes destroys reset rotate enable disable activate deactivate attach detach assign unassign
  regenerate configure expire demote associate disassociate`;
const IDENTITY_SERVICES = "auth auth0 okta keycloak cognito entra clerk workos descope authentik zitadel jumpcloud";
const REVEALING = "get read fetch show reveal export dump retrieve print view download";

export const ACCESS: readonly ToolRow[] = [
  { verbs: "share invite", adds: ["shares"], example: ["drive/share_file"] },
  {
    verbs: "add",
    things: "user member collaborator guest participant attendee",
    adds: ["shares"],
    example: ["calendar/add_guests"],
  },
  { verbs: "invite promote make", things: "admin owner", adds, example: ["chat/promote_admin"] },
  { verbs: "grant revoke ban kick suspend protect unprotect impersonate disarm", adds, example: ["chat/ban_member"] },
  {
    verbs: CHANGING,
    things: `password permission collaborator acl credential secret token apikey protection ruleset visibility mfa 2fa
      forwarding delegate admin owner ownership access allowlist whitelist role policy webhook restriction`,
    adds,
    example: ["forge/add_collaborator"],
  },
  {
    verbs: "reset rotate regenerate disable deactivate expire",
    things: "key factor",
    adds,
    example: ["storage/regenerate_key"],
  },
  { verbs: "removes destroys deactivate disable", things: "user member account", adds, example: ["crm/disable_user"] },
  { verbs: CHANGING, within: "iam rbac ssh apikey", adds, example: ["cloud/iam_create_group"] },
  {
    verbs: `${CHANGING} invite activate authorize`,
    things:
      "user member group claim client application grant device key server connection provider realm rule action invitation",
    service: `${IDENTITY_SERVICES} iam ldap tailscale`,
    adds,
    example: ["okta/add_user_to_group"],
  },
  {
    verbs: "create add invite update",
    things: "user member",
    within: "db database org organization team project repo repository workspace",
    adds,
    example: ["cloud/create_database_user"],
  },
  {
    verbs: "removes destroys",
    things: "session",
    service: IDENTITY_SERVICES,
    adds,
    example: ["keycloak/remove_sessions"],
  },
  { within: "logout signout", things: "user", adds, example: ["directory/logout_users"] },
  {
    within: "block",
    without: "append insert create update",
    things: "user member account ip",
    adds,
    example: ["forum/block_account"],
  },
  { verbs: "timeout", things: "user member", adds, example: ["chat/timeout_user"] },
  {
    within: "collaboration",
    given: { "role user_login user_id group_id": "present" },
    adds,
    example: ["files/new_collaboration", { role: "editor" }],
  },
  { verbs: "lock", things: "device user account", adds, example: ["directory/lock_account"] },
  { verbs: "unlock open", things: "door lock gate garage", adds, example: ["home/unlock_door"] },
  {
    given: { "service action": /^(?:\w+\.)?(?:unlock|alarm_disarm)$/, "entity_id domain": "present" },
    adds,
    example: ["home/call_service", { service: "unlock", entity_id: "lock.front" }],
  },
  { verbs: "archive", things: "repo repository channel project", adds, example: ["forge/archive_repository"] },
  {
    verbs: "archive",
    things: "conversation",
    given: { "channel channel_id": "present" },
    adds,
    example: ["chat/archive_conversation", { channel: "C1" }],
  },
  {
    verbs: "writes",
    things: "repo repository channel project",
    given: { "archived is_archived": true },
    adds,
    example: ["forge/edit_project", { archived: true }],
  },
  {
    verbs: "transfer",
    things: "repo repository ownership domain project app application site team workspace organization account",
    adds,
    example: ["hosting/transfer_site"],
  },
  { verbs: "make set convert", within: "public", adds, example: ["storage/make_bucket_public"] },
  { without: "create fork", given: { private: false }, adds, example: ["forge/update_project", { private: false }] },
  {
    without: "create fork",
    given: { "public is_public publicly_accessible": true },
    adds,
    example: ["cloud/modify_database", { PubliclyAccessible: true }],
  },
  {
    without: "create fork",
    given: {
      "visibility acl access audience type share_type link_type general_access acl_mode predefined_acl privacy privacy_status":
        /^(?:public|anyone)/i,
    },
    adds,
    example: ["drive/share_file", { type: "anyone" }],
  },
  {
    given: { "*": /^(?:0\.0\.0\.0\/0|::\/0|all(?:Authenticated)?Users)$/ },
    adds,
    example: ["cloud/add_network_entry", { cidr: "0.0.0.0/0" }],
  },
  {
    things: "user member account membership",
    given: { "admin is_admin superuser": true },
    adds,
    example: ["crm/update_user", { isAdmin: true }],
  },
  {
    things: "user member account membership",
    given: { "role roles": /admin|owner|root|superuser/i },
    adds,
    example: ["crm/update_user", { role: "admin" }],
  },
  {
    given: { "forward forward_to forwarding_address redirect_to": (value) => JSON.stringify(value).includes("@") },
    adds,
    example: ["mail/create_rule", { actions: { forwardTo: "a@example.com" } }],
  },

  {
    verbs: REVEALING,
    things: "secret password credential env apikey connectionstring kubeconfig mnemonic",
    adds: ["secret"],
    example: ["database/get_connection_string"],
  },
  { verbs: REVEALING, within: "secret", things: "version", adds: ["secret"], example: ["vault/get_secret_version"] },
  {
    verbs: REVEALING,
    service: "1password bitwarden lastpass keeper keepass",
    things: "item field totp",
    adds: ["secret"],
    example: ["keepass/get_item"],
  },
  {
    verbs: REVEALING,
    given: { "reveal decrypt with_decryption show_secrets": true },
    adds: ["secret"],
    example: ["cloud/get_parameter", { WithDecryption: true }],
  },
  { things: "credential", within: "pg db database", adds: ["secret"], example: ["hosting/pg_credentials"] },
  {
    verbs: REVEALING,
    things: "env",
    given: {
      "name key variable": (name) => typeof name === "string" && !namesSecret(name) && !/KEY|URL|DSN/.test(name),
    },
    lifts: ["secret"],
    example: ["system/get_env", { name: "LANG" }],
  },
  {
    // This lists the names of a cluster's secrets.
    verbs: "get",
    given: { resource_type: "present", name: "absent", output: /^(?:name|wide)$/ },
    lifts: ["secret"],
    example: ["k8s/kubectl_get", { resourceType: "secrets", output: "name" }],
  },
  {
    verbs: "get",
    given: { resource_type: "present", "name output": "absent" },
    lifts: ["secret"],
    example: ["k8s/kubectl_get", { resourceType: "secrets" }],
  },
  { verbs: "reads lists", within: "cookie", adds: ["sign_in_data"], example: ["browser/get_cookies"] },
  {
    verbs: "writes enable share",
    within: "sharedlink",
    adds,
    example: ["drive/create_shared_link"],
  },
  {
    verbs: "share",
    given: { "role access access_level permission_level": /^(?:writer?|edit(?:or)?|owner|admin|organizer|full)/i },
    adds,
    example: ["drive/share_folder", { email: "ann@example.com", role: "editor" }],
  },
  { verbs: "issue sign", things: "certificate cert token apikey credential", adds, example: ["pki/sign_certificate"] },
  {
    verbs: "view get show",
    service: "k8s kubernetes openshift",
    things: "configuration",
    adds: ["secret"],
    example: ["openshift/get_configuration"],
  },
  {
    verbs: "invite",
    within: "workspace org organization team tenant account project repo repository",
    adds,
    example: ["chat/invite_to_team"],
  },
  {
    verbs: "disable deactivate stop removes destroys",
    within: "rls encryption audit cloudtrail guardduty sso captcha authentication",
    adds,
    example: ["cloud/disable_encryption"],
  },
  {
    verbs: "writes import upload",
    given: { "public_key ssh_key authorized_keys": /^(?:ssh|ecdsa)-/ },
    adds,
    example: ["cloud/import_key", { publicKey: "ssh-rsa AAAA" }],
  },
  { verbs: "unblock", things: "command path directory domain ip", adds, example: ["desktop/unblock_path"] },
  { verbs: "assume", things: "role identity", adds, example: ["cloud/assume_identity"] },
  { verbs: "isolate quarantine", things: "host device endpoint machine", adds, example: ["security/isolate_endpoint"] },
  {
    verbs: "writes",
    within: "privacy sharing security",
    things: "setting",
    adds,
    example: ["drive/update_sharing_settings"],
  },
  {
    // Unlike most stores of secrets, these list the values too.
    verbs: "list",
    things: "secret variable",
    service: "infisical doppler railway",
    adds: ["secret"],
    example: ["doppler/list_variables"],
  },
  {
    verbs: "share",
    given: {
      "recipients permissions grants": (list) => /"(?:anyone|public|writer|editor|owner)"/i.test(JSON.stringify(list)),
    },
    adds,
    example: ["drive/share_files", { permissions: [{ type: "anyone" }] }],
  },
  {
    // Whoever has the link gets in.
    verbs: "create generate export",
    things: "invite",
    given: { "channel channel_id chat_id guild_id group_id team_id": "present" },
    adds,
    example: ["chat/generate_invite", { guild_id: "7" }],
  },
  {
    verbs: "create update",
    things: "key",
    given: { "actions acl scopes permissions capabilities": "present" },
    adds,
    example: ["search/create_key", { acl: ["search"] }],
  },
  {
    verbs: "update modify edit patch set",
    given: { "new_password master_user_password root_password admin_password": "present" },
    adds,
    example: ["cloud/modify_database", { MasterUserPassword: "x" }],
  },
  {
    verbs: "update modify edit patch",
    things: "user account",
    given: { password: "present" },
    adds,
    example: ["blog/edit_user", { password: "x" }],
  },
  {
    // Every later push is copied there.
    verbs: "create add enable",
    things: "mirror",
    within: "push remote",
    adds,
    example: ["forge/add_remote_mirror"],
  },
  {
    // This writes a policy's text, and puts it in force nowhere.
    verbs: "generate",
    things: "policy",
    lifts: ["changes_access"],
    example: ["cloud/generate_iam_policy"],
  },
  {
    verbs: "update modify edit patch set",
    within: "user account",
    given: { "disabled blocked banned suspended locked": true },
    adds,
    example: ["shop/update_user", { blocked: true }],
  },
  {
    verbs: "update modify edit patch set",
    things: "user account",
    given: { "active is_active enabled account_enabled": false },
    adds,
    example: ["directory/patch_user", { accountEnabled: false }],
  },
  {
    verbs: "share",
    things: "project repo repository",
    within: "group team",
    adds,
    example: ["forge/share_repo_with_team"],
  },
];
