#include "executor/preimage.h"

namespace zrefine {

std::optional<Chain> chain_of(const ScanPlan& plan, const Step& step, const Operands& operands) {
  Chain chain;
  for (int i = 0; i < step.links; ++i) {
    BoundLink link{plan.links[step.first_link + i], {}, {}};
    for (const auto& [operand, value] :
         {std::pair(link.operands[0], &link.a), std::pair(link.operands[1], &link.b)}) {
      if (operand == Link::kNoOperand) continue;
      *value = operands.evaluate(operand);
      if (!*value) return std::nullopt;
    }
    chain.add(link);
  }
  return chain;
}

void add_preimage(const ScanPlan& plan, const Step& step, Datum value, const Operands& operands,
                  Vector<Span>& spans) {
  Assert(spans.empty());
  if (const auto chain = chain_of(plan, step, operands)) {
    spans = chain->spans_where(step.comparison.strategy, value, step.comparison.type);
  }
}

}  // namespace zrefine
