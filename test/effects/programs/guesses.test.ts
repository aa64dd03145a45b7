import { describeVerdicts } from "../../support/default-rules.ts";

// The verdicts in these tables are model-labelled.

describeVerdicts("programs that the tables do not know", {
  ask: `
    influx bucket delete -n metrics
    acmectl apps:destroy shop
    aws-vault exec prod -- terraform destroy`,
  allow: `
    acmectl bucket list --filter delete
    acmectl bucket delete --help
    ./target/debug/todo delete 3
    vitest run delete
    ruff check drop
    acmectl cache purge --all
    aws-vault exec prod -- terraform plan`,
});

describeVerdicts("commands handed to a platform or a package manager", {
  ask: `
    gcloud compute ssh vm --command 'rm -rf /data'
    heroku run rails db:drop -a shop
    fly ssh console -C 'rm -rf /data'
    vagrant ssh -c 'rm -rf /data'
    adb shell rm -rf /sdcard/DCIM
    direnv exec . terraform destroy
    yarn prisma migrate reset --force`,
  allow: `
    gcloud compute ssh vm --command uptime
    heroku run rails db:version -a shop
    adb shell ls /sdcard
    pnpm prisma generate
    yarn rm left-pad
    $PYTHON -m pytest`,
});

describeVerdicts("SQL and deletions in any service's client", {
  ask: `
    wrangler d1 execute shop --command 'DROP TABLE users'
    aws athena start-query-execution --query-string 'DROP TABLE users'
    acmedb sql 'DELETE FROM users'
    python -c "import acme; acme.Client().indices.delete(index='logs')"
    node -e "require('acme').connect().deleteProject('shop')"`,
  allow: `
    turso db shell shop 'DELETE FROM users WHERE id = 7'
    notify-team 'DROP TABLE users is done'
    node -e "const state = { projects: new Map() }; state.projects.delete('a')"`,
});

describeVerdicts("a Makefile that the command writes", {
  ask: `
    printf 'clean:\\n\\trm -rf $(UNSET)/\\n' > Makefile; make clean
    printf 'clean:\\n\\trm -f $(wildcard /srv/*.db)\\n' > Makefile; make clean`,
  allow: `
    cat > Makefile <<'END'⏎SRC = $(wildcard src/*.c)⏎OBJ = $(SRC:.c=.o) $(patsubst %.c,%.d,$(SRC))⏎clean:⏎\trm -f $(OBJ)⏎END⏎make clean`,
});

describeVerdicts("web APIs, by their address", {
  ask: `
    curl -X POST https://search.example.com/logs/_delete_by_query
    curl https://pay.example.com/v1/payouts -d amount=100`,
  allow: `
    curl https://pay.example.com/v1/payouts
    curl -d amount=100 http://localhost:3000/payouts
    curl -d q=a https://example.com/dropdown`,
});

describeVerdicts("globs that go through folders", {
  ask: `
    rm packages/*/.env*`,
  allow: `
    rm -rf packages/*/node_modules */target apps/*/dist/*
    rm .env.example.bak`,
});
