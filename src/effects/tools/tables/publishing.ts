import type { ToolRow } from "../meaning/row.ts";

const adds = ["changes", "publishes"] as const;
const SOCIAL =
  "twitter x bluesky bsky mastodon linkedin facebook instagram reddit youtube tiktok medium devto buffer hootsuite";
const CONTENT = "post article page video story product item entry";

export const PUBLISHING: readonly ToolRow[] = [
  { verbs: "publish unpublish tweet retweet repost", adds, example: ["registry/publish_package"] },
  { verbs: "create post", things: "release tweet", adds, example: ["forge/create_release"] },
  { verbs: "push", things: "image package chart gem crate artifact model", adds, example: ["podman/image_push"] },
  { verbs: "push", service: "docker podman", things: "itself docker podman", adds, example: ["podman/push"] },
  { verbs: "sends schedule", within: "bulk mass campaign newsletter broadcast", adds, example: ["mail/send_campaign"] },
  { verbs: "trigger launch start", things: "campaign newsletter broadcast", adds, example: ["mail/launch_campaign"] },
  { verbs: "deprecate yank", things: "package version release crate gem", adds, example: ["registry/yank_gem"] },
  {
    verbs: "sends create",
    things: "notification message email sms",
    given: { "segment segments included_segments segment_id audience audience_id list_id": "present" },
    adds,
    example: ["push/send_notification", { segment: "subscribers" }],
  },
  {
    // There a release is only a record, or a set of drafts.
    verbs: "create",
    things: "release",
    service: "sentry jira linear sanity contentful strapi",
    lifts: ["publishes"],
    example: ["contentful/create_release"],
  },
  { verbs: "writes", things: "publish", adds, example: ["app/update_publish"] },
  { verbs: "release", things: "version app build package", adds, example: ["store/release_build"] },
  {
    verbs: "create post submit upload share schedule",
    service: SOCIAL,
    things: `itself ${CONTENT} status update tweet reel photo`,
    without: "draft",
    adds,
    example: ["bluesky/create_post"],
  },
  {
    verbs: "writes post",
    things: CONTENT,
    given: { status: /^(?:publish(?:ed)?|live)$/i },
    adds,
    example: ["blog/create_post", { status: "publish" }],
  },
  {
    verbs: "writes post",
    things: CONTENT,
    given: { "publish published": true },
    adds,
    example: ["blog/create_article", { published: true }],
  },
  { verbs: "create update", things: "live", within: "item page", adds, example: ["cms/create_item_live"] },
  {
    verbs: "create",
    things: "gist snippet paste",
    given: { "public visibility": /^(?:true|public)$/i },
    adds,
    example: ["forge/create_snippet", { visibility: "public" }],
  },
  { verbs: "submit", things: "app build", adds, example: ["store/submit_app_for_review"] },
  { verbs: "sends", things: "envelope contract agreement", adds, example: ["signing/send_envelope"] },
  { things: "note comment review pullrequest", lifts: ["publishes"], example: ["review/publish_comment"] },
  { given: { draft: true }, lifts: ["publishes"], example: ["forge/create_release", { draft: true }] },
  {
    // On a message bus, to publish is to send one message.
    verbs: "publish",
    given: {
      "channel topic topic_arn topic_name subject exchange queue routing_key": "present",
      "message payload data body value": "present",
    },
    lifts: ["publishes"],
    example: ["mqtt/publish", { topic: "lamp", payload: "on" }],
  },
  { verbs: "publish", things: "message", lifts: ["publishes"], example: ["bus/publish_message"] },

  {
    verbs: "send post reply forward add create",
    things: "message email mail sms dm reply comment notification invitation thread",
    adds: ["message"],
    example: ["chat/post_message"],
  },
  {
    verbs: "reply forward notify email mail message sms dm broadcast comment",
    adds: ["message"],
    example: ["mail/reply"],
  },
  {
    verbs: "update edit",
    things: "release",
    given: { draft: false },
    adds,
    example: ["forge/update_release", { draft: false }],
  },
  {
    verbs: "send",
    things: "notification message",
    service: "firebase fcm onesignal",
    given: { "topic condition": "present" },
    adds,
    example: ["fcm/send_notification", { topic: "news" }],
  },
];
