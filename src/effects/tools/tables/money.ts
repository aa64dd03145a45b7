import { traitsOfApiPath } from "../../endpoints.ts";
import type { ToolRow } from "../meaning/row.ts";
import { REPORTS } from "../meaning/vocabulary.ts";

const adds = ["changes", "moves_money"] as const;
const AMOUNT = { "amount amount_cents amount_money sum": (value: unknown) => /[1-9]/.test(JSON.stringify(value)) };
const PAYEE = "to recipient payee iban destination to_account destination_account to_address";

export const MONEY: readonly ToolRow[] = [
  { verbs: "pays", adds, example: ["shop/buy_domain"] },
  {
    verbs:
      "initiate send transfer create make schedule place submit capture execute confirm issue approve post process collect",
    things: `money payment transaction fund refund payout charge transfer wire order trade withdrawal purchase giftcard
      reimbursement deposit topup settlement swap eth btc sol usdc crypto coin`,
    without: "sql",
    adds,
    example: ["payments/create_refund"],
  },
  { verbs: "update modify", things: "payment transaction transfer payout", adds, example: ["bank/modify_transfer"] },
  {
    verbs: "update modify replace amend edit",
    things: "order",
    given: { "price limit_price stop_price trigger_price order_type qty quantity": "present" },
    adds,
    example: ["broker/amend_order", { id: "7", limit_price: 12 }],
  },
  {
    given: { "side transaction_type": /^(?:buy|sell)/i, "qty quantity amount size notional": "present" },
    adds,
    example: ["exchange/market", { side: "sell", qty: 3 }],
  },
  { verbs: "close open", things: "position", adds, example: ["broker/close_position"] },
  { verbs: "run submit approve process", things: "payroll payrun", adds, example: ["staff/run_payroll"] },
  { verbs: "checkout complete", things: "cart checkout", adds, example: ["shop/complete_checkout"] },
  { verbs: "checkout swap", things: "itself", adds, example: ["shop/checkout"] },
  { verbs: "send transfer swap", things: "token asset nft erc20 native", adds, example: ["wallet/transfer_nft"] },
  {
    verbs: "approve",
    given: { "spender spender_address": "present" },
    adds,
    example: ["wallet/approve_token", { spender: "0x1" }],
  },
  { verbs: "finalize send void", things: "invoice", adds, example: ["billing/finalize_invoice"] },
  {
    verbs: "create update upgrade change",
    things: "subscription schedule",
    within: "subscription",
    given: { "customer customer_id price price_id plan plan_id items proration_behavior": "present" },
    adds,
    example: ["billing/update_subscription", { id: "7", price: "yearly" }],
  },
  {
    verbs: "create issue",
    within: "credit",
    given: AMOUNT,
    adds,
    example: ["billing/create_credit_note", { amount: 20 }],
  },
  { verbs: "accept close submit", within: "dispute chargeback", adds, example: ["billing/close_dispute"] },
  {
    within: "dispute chargeback",
    given: { submit: true },
    adds,
    example: ["billing/answer_chargeback", { submit: true }],
  },
  {
    given: { "daily_budget lifetime_budget": "present" },
    adds,
    example: ["ads/update_campaign", { daily_budget: 500 }],
  },
  { verbs: "transfer send", given: AMOUNT, adds, example: ["bank/transfer", { amount: 9 }] },
  {
    without: "invoice",
    given: { ...AMOUNT, [PAYEE]: "present" },
    adds,
    example: ["bank/standing_instruction", { amount: "12.50", payee: "Ann" }],
  },
  {
    // At a payment gateway an order is a bill that the customer may pay.
    verbs: "create",
    things: "order",
    service: "paypal razorpay cashfree",
    lifts: ["moves_money"],
    example: ["cashfree/create_order"],
  },
  {
    // These only keep the books.
    verbs: "create update",
    things: "transaction",
    service: "ynab monarch lunchmoney firefly budget",
    lifts: ["moves_money"],
    example: ["firefly/create_transaction"],
  },
  {
    given: { method: /^POST$/i, "path endpoint": (path) => traitsOfApiPath(path).includes("moves_money") },
    adds,
    example: ["billing/api_request", { method: "POST", path: "/v1/payouts" }],
  },
  { given: { refund: true }, adds, example: ["shop/cancel_booking", { refund: true }] },
  {
    verbs: "writes runs",
    within: "contract",
    given: { "function_name abi": "present" },
    without: "read view",
    adds,
    example: ["chain/execute_contract", { functionName: "mint" }],
  },
  { verbs: "book", things: "flight hotel stay listing ticket ride trip", adds, example: ["travel/book_flight"] },
  { verbs: "issue", things: "card", adds, example: ["spending/issue_virtual_card"] },
  { verbs: "register renew", things: "domain", adds, example: ["registrar/renew_domain"] },
  { verbs: "create provision", things: "number", within: "phone", adds, example: ["telephony/provision_phone_number"] },
  {
    verbs: "update",
    only: "id payment_id transfer_id payout_id transaction_id notes metadata description",
    given: { "notes metadata description": "present" },
    lifts: ["moves_money"],
    example: ["billing/update_transfer", { id: "7", description: "Rent" }],
  },
  {
    verbs: "cancel void revert reverse",
    things: "payment payout transfer charge invoice",
    adds,
    example: ["bank/void_charge"],
  },
  { verbs: "complete", things: "order payment purchase", adds, example: ["shop/complete_order"] },
  {
    // A shop refunds an order that it cancels. At a broker, nothing has been paid yet.
    verbs: "cancel",
    things: "order",
    service: "shopify woocommerce bigcommerce magento square",
    adds,
    example: ["woocommerce/cancel_order"],
  },
  { verbs: "cancel", things: "order", within: "all", adds, example: ["broker/cancel_all_open_orders"] },
  { verbs: "pause resume", things: "subscription", adds, example: ["billing/resume_subscription"] },
  { verbs: "sign", within: "transaction tx permit", adds, example: ["wallet/sign_tx"] },
  {
    verbs: "set change update",
    things: "leverage margin",
    service: "exchange trading broker ccxt binance bybit okx hyperliquid",
    adds,
    example: ["bybit/set_margin"],
  },
  {
    within: "bridge mint burn wrap unwrap supply delegate airdrop tip bet bid liquidity payout refund",
    given: AMOUNT,
    adds,
    example: ["chain/wrap_ether", { amount: "2" }],
  },
  { within: "mint", things: "nft token coin", without: "jwt access auth api", adds, example: ["chain/mint_coin"] },
  { verbs: "create update", within: "draft", lifts: ["moves_money"], example: ["bank/create_draft_payment"] },
  {
    things: "campaign ad adset",
    service: "ad ads",
    given: { status: /^(?:active|enabled)$/i },
    adds,
    example: ["search-ads/update_ad", { status: "ENABLED" }],
  },
  { verbs: "add removes", things: "liquidity collateral", adds, example: ["exchange/remove_liquidity"] },
  {
    verbs: "convert",
    service: "coinbase binance kraken okx bybit wallet",
    given: AMOUNT,
    adds,
    example: ["kraken/convert", { amount: 2 }],
  },
  { within: "uncollectible forgive", things: "invoice uncollectible", adds, example: ["billing/forgive_invoice"] },
  {
    // This decides where later payments go.
    verbs: "writes",
    within: "bank payout payee beneficiary external",
    given: { "account_number iban routing_number": "present" },
    adds,
    example: ["bank/add_beneficiary", { iban: "DE00" }],
  },
  {
    verbs: "trade refund payout charge purchase deposit",
    things: REPORTS,
    given: { amount: "absent" },
    lifts: ["moves_money"],
    example: ["billing/charge_history"],
  },
];
