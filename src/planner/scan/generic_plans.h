// Keeps a prepared statement on custom plans where only those can tell whether ZScan is best.
//
// After five runs, the server adopts the generic plan if that seems cheaper than the custom ones.
// But its cost rests on a guess that each range is tiny, so it nearly always does. We remember what
// a statement's custom plans chose, and add to the generic plan's total cost
//
// - if it has a ZScan on unknown ranges, unless that is sure to be the right scan, and so quick
//   that planning anew would show;
// - if it has no ZScan, though one saved more time than planning takes in two custom plans;
// - if it has no ZScan, and its guess leads to other indexes than all five custom plans would take.
//
// That comes after all choices within the plan, JIT among them.
#pragma once

#include "planner/estimate/forecast.h"

namespace zrefine {

/// What rests on one ZScan path.
struct Stakes {
  /// It saves more time than planning takes.
  bool repays_planning = false;
  /// It has ranges that are parameters of the statement.
  bool guesses = false;
  /// With other ranges than were guessed, another index might be much better.
  bool has_rival = false;
};

/// Call once, when the library is loaded.
void watch_generic_plans();

/// Whether a range of the scan is a parameter of the statement, and has no value yet.
bool awaits_parameters(const PlannerInfo* root, const Forecast& forecast);

/// A ZScan could read `rel`, in the statement that is being planned. Call before ours
/// are among its paths.
void note_possible_scan(PlannerInfo* root, const RelOptInfo* rel);
/// Its plan has one.
void note_chosen_scan(const Stakes& stakes);

}  // namespace zrefine
