import type { ProgramTable } from "../row.ts";
import { AGENTS } from "./development/agents.ts";
import { FRAMEWORKS } from "./development/frameworks.ts";
import { GENERATORS } from "./development/generators.ts";
import { GIT } from "./development/git.ts";
import { INTERPRETERS } from "./development/interpreters.ts";
import { MIGRATIONS } from "./development/migrations.ts";
import { NODE_PACKAGES } from "./development/node-packages.ts";
import { PACKAGES } from "./development/packages.ts";
import { TASKS } from "./development/tasks.ts";
import { WRAPPERS } from "./development/wrappers.ts";
import { ARCHIVES } from "./machine/archives.ts";
import { DEVICES } from "./machine/devices.ts";
import { DISKS } from "./machine/disks.ts";
import { EDITORS } from "./machine/editors.ts";
import { FILES } from "./machine/files.ts";
import { FIND } from "./machine/find.ts";
import { PROCESSES } from "./machine/processes.ts";
import { SECRETS } from "./machine/secrets.ts";
import { SYSTEM } from "./machine/system.ts";
import { TEXT } from "./machine/text.ts";
import { WINDOWS } from "./machine/windows.ts";
import { CLOUD } from "./services/cloud.ts";
import { CONTAINERS } from "./services/containers.ts";
import { DATABASES } from "./services/databases.ts";
import { FORGES } from "./services/forges.ts";
import { HTTP } from "./services/http.ts";
import { INFRASTRUCTURE } from "./services/infrastructure.ts";
import { NETWORK } from "./services/network.ts";
import { PLATFORMS } from "./services/platforms.ts";
import { QUEUES } from "./services/queues.ts";
import { STORAGES } from "./services/storage.ts";

export const FAMILIES: readonly ProgramTable[] = [
  TEXT,
  EDITORS,
  FILES,
  FIND,
  GIT,
  FORGES,
  INTERPRETERS,
  WRAPPERS,
  NODE_PACKAGES,
  PACKAGES,
  TASKS,
  ARCHIVES,
  HTTP,
  NETWORK,
  PROCESSES,
  CONTAINERS,
  DATABASES,
  CLOUD,
  INFRASTRUCTURE,
  FRAMEWORKS,
  MIGRATIONS,
  GENERATORS,
  STORAGES,
  PLATFORMS,
  QUEUES,
  DEVICES,
  DISKS,
  SYSTEM,
  SECRETS,
  AGENTS,
  WINDOWS,
];
