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
    aws-vault exec prod -- terraform plan`,
});

describeVerdicts("commands handed to a platform or a package manager", {
  ask: `
    gcloud compute ssh vm --command 'rm -rf /data'
    heroku run rails db:drop -a shop
    fly ssh console -C 'rm -rf /data'
    direnv exec . terraform destroy
    yarn prisma migrate reset --force`,
  allow: `
    gcloud compute ssh vm --command uptime
    heroku run rails db:version -a shop
    pnpm prisma generate
    yarn rm left-pad
    $PYTHON -m pytest`,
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
    rm -rf packages/*/node_modules */target apps/*/dist/*`,
});
