import type { Review } from "../review.ts";

export type OperationName = Exclude<keyof Review, "subscribe">;

export interface Operation {
  /** A `GET` changes nothing, and has its request in the query. A `POST` has it as a JSON body. */
  readonly method: "GET" | "POST";
  /** Under `/api`. */
  readonly path: string;
  /** An admin may also do all that a reviewer may. */
  readonly role: "reviewer" | "admin";
}

const read = (path: string): Operation => ({ method: "GET", path, role: "reviewer" });
const review = (path: string): Operation => ({ method: "POST", path, role: "reviewer" });
const changeRules = (path: string): Operation => ({ method: "POST", path, role: "admin" });

/** The route of each method of `Review`, for server and client alike. */
export const OPERATIONS: Readonly<Record<OperationName, Operation>> = {
  overview: read("/overview"),
  queue: read("/queue"),
  call: read("/call"),
  habit: read("/habit"),
  departure: read("/departure"),
  stats: read("/stats"),
  calls: read("/calls"),
  declined: read("/declined"),
  secondLook: read("/second-look"),
  sessions: read("/sessions"),
  rules: read("/rules"),
  habits: read("/habits"),
  habitDetail: read("/habit-detail"),
  offers: read("/offers"),
  narrowings: read("/narrowings"),
  history: read("/history"),
  revision: read("/revision"),
  replay: read("/replay"),
  answer: review("/answer"),
  answerAll: review("/answer-all"),
  label: review("/label"),
  resume: review("/resume"),
  attend: review("/attend"),
  changeRule: changeRules("/change-rule"),
  saveRules: changeRules("/save-rules"),
  grant: changeRules("/grant"),
  narrowHabit: changeRules("/narrow-habit"),
  forgetHabit: changeRules("/forget-habit"),
  accept: changeRules("/accept"),
  reject: changeRules("/reject"),
  rollBack: changeRules("/rollback"),
  evolve: changeRules("/evolve"),
};

/** The event stream behind `Review.subscribe`. */
export const EVENTS_PATH = "/events";
