#include "executor/preimage.h"

namespace zrefine {

void add_preimage(const ScanPlan& /*plan*/, const Step& /*step*/, Datum /*value*/,
                  const Operands& /*operands*/, Vector<Span>& spans) {
  spans.push_back({-INFINITY, NAN});
}

}  // namespace zrefine
