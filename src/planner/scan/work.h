// What the times of a ZScan and of its rivals are both made of, in nanoseconds.
#pragma once

#include "planner/scan/timing.h"

namespace zrefine {

// Fitted to the queries of `bench/run --experiments regret`.
inline constexpr double kSequentialRow = 45;
inline constexpr double kSequentialPage = 200;
inline constexpr double kIndexStart = 2000;
inline constexpr double kIndexPage = 600;
inline constexpr double kIndexTuple = 11;
inline constexpr double kGistTuple = 20;
inline constexpr double kGeographyTuple = 150;
inline constexpr double kGistOverlap = 1.5;
inline constexpr double kIndexRow = 60;
inline constexpr double kCondition = 10;
inline constexpr double kIndexVisit = 350;
inline constexpr double kBitmapEntry = 40;
inline constexpr double kBitmapRow = 45;
inline constexpr double kBitmapVisit = 650;
inline constexpr double kScanStart = 4000;
inline constexpr double kLeaf = 1100;
inline constexpr double kBoxTest = 45;
inline constexpr double kEntry = 30;
/// Working out a number or a time from its cell, in place of a fetch.
inline constexpr double kCellValue = 40;
inline constexpr double kFetch = 35;
inline constexpr double kVisit = 130;
inline constexpr double kSortedRow = 50;
inline constexpr double kOrderStart = 25000;
inline constexpr double kOrderedRow = 350;
inline constexpr double kExpressionStep = 50;
inline constexpr double kTerm = 20;
inline constexpr double kPlaneDistance = 200;
inline constexpr double kSphereDistance = 1200;
inline constexpr double kJudgedTerm = 12;
/// A GiST in order of distance works out so many before its first row, and for each further one.
inline constexpr double kGistStartDistances = 300;
inline constexpr double kGistRowDistances = 4;
/// The times are rough, so they are trusted over the costs only where ZScan's is below this share
/// of a rival's.
inline constexpr double kSurelyFaster = 0.75;
inline constexpr double kHedge = 30000;
/// Starting and ending workers takes from the first to the second, which is what ZScan counts on
/// when it asks for them. A rival gets the benefit of the doubt.
inline constexpr double kWorkerStart = 10e6;
inline constexpr double kSlowWorkerStart = 25e6;
/// A new process takes a page fault for each stretch of shared buffers that it touches.
inline constexpr double kWorkerPage = 400;
/// What a worker adds to the speed of a scan, which is bound by memory.
inline constexpr double kWorkerShare = 0.4;
/// What a unit of the server's cost stands for, where it is for computing.
inline constexpr double kCostUnit = 6000;
/// A page from the operating system's cache, and so one unit of seq_page_cost.
inline constexpr double kPageRead = 2500;
/// Even of a table that fits in memory, some pages are not there.
inline constexpr double kLeastMisses = 0.02;
/// A walk in the query's order may meet its rows much sooner than on average.
inline constexpr double kLuck = 0.5;
/// An ordered ZScan is to stay the better plan if so many times fewer rows pass its filter.
inline constexpr double kFilterDoubt = 4;

struct Work {
  /// Before the first row.
  double start;
  double run;
  /// Where in the run the rows lie.
  HeapWindow rows{};
  double unevenness = 1;
};

/// Reading `pages`, of which the share `scattered` do not follow the page before.
double time_reads(const RelOptInfo* rel, double pages, double scattered);

/// Testing one row that passes, where that means computing expressions. Most rows that fail are
/// turned away after about half of it.
double time_expressions(const Scenario& scenario);

/// Testing one row with the clauses that the z index cannot serve.
double time_filter(const Scenario& scenario);

/// Working out one row's score, where the query is sorted by one.
double time_score(const ScanSize& size);

/// The rows that meet all the conditions, those that the index cannot serve included.
double rows_passing(const Scenario& scenario);

/// What is left of one process's `time` if `workers` help it, their start apart.
inline double time_shared(double time, int workers) { return time / (1 + workers * kWorkerShare); }

/// The part of `work` that the query waits for, and its sort.
double time_taken(const Scenario& scenario, const Path* path, const Work& work);

}  // namespace zrefine
