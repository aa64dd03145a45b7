export { definePredicate } from "../predicates/predicate.ts";
