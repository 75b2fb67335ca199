#include "executor/shared_sweep.h"

extern "C" {
#include "access/parallel.h"
#include "pgstat.h"
}

namespace zrefine {
namespace {

struct MapHeader {
  alignas(uint64) dsa_pointer next;
};

MapHeader* header_at(dsa_area* area, dsa_pointer map) {
  return static_cast<MapHeader*>(dsa_get_address(area, map));
}

/// Long while much is left, for the disk's sake, and short at the end, so that all end together.
BlockNumber stretch_end(BlockNumber from, BlockNumber pages) {
  constexpr BlockNumber kShares = 16;
  constexpr BlockNumber kUnit = TidMap::kAlignment;
  const BlockNumber units = std::clamp<BlockNumber>((pages - from) / kShares / kUnit, 1, 128);
  return from + std::min(units * kUnit, pages - from);
}

}  // namespace

SharedSweep::SharedSweep(const TidMap::Layout& layout) : layout_(layout) {
  BarrierInit(&gathered_, 0);
}

bool SharedSweep::join() {
  const bool is_in_time = BarrierAttach(&gathered_) == 0;
  if (!IsParallelWorker()) state_.with([](State& state) { return state.has_leader = true; });
  return is_in_time;
}

TidMap SharedSweep::add_map(dsa_area* area) {
  const dsa_pointer map = dsa_allocate_extended(area, sizeof(MapHeader) + layout_.bytes(),
                                                DSA_ALLOC_HUGE | DSA_ALLOC_ZERO);
  MapHeader* header = header_at(area, map);
  header->next = state_.with([=](State& state) { return std::exchange(state.maps, map); });
  return {layout_, header + 1};
}

void SharedSweep::finish_gathering(const TidMap& map) {
  state_.with([&](State& state) {
    return state.last_offset = std::max(state.last_offset, map.last_offset());
  });
  BarrierArriveAndWait(&gathered_, PG_WAIT_EXTENSION);
}

std::optional<SharedSweep::Stretch> SharedSweep::claim(dsa_area* area, BlockNumber to_leave) {
  const auto is_at_end = [&](const State& state) {
    return layout_.pages - state.unclaimed <=
           (state.has_leader && IsParallelWorker() ? to_leave : 0);
  };
  const State before = state_.with([&](State& state) {
    const State old = state;
    if (!is_at_end(old)) state.unclaimed = stretch_end(old.unclaimed, layout_.pages);
    return old;
  });
  if (is_at_end(before) || !DsaPointerIsValid(before.maps)) {
    // Whoever joins after the last has left finds no page to claim, and so looks at no map.
    if (BarrierDetach(&gathered_)) free_maps(area);
    return std::nullopt;
  }
  MapHeader* header = header_at(area, before.maps);
  Stretch stretch{
      {layout_, header + 1}, before.unclaimed, stretch_end(before.unclaimed, layout_.pages)};
  stretch.map.set_last_offset(before.last_offset);
  while (DsaPointerIsValid(header->next)) {
    header = header_at(area, header->next);
    stretch.map.add_pages({layout_, header + 1}, stretch.from, stretch.to);
  }
  return stretch;
}

void SharedSweep::restart(dsa_area* area) {
  free_maps(area);
  new (this) SharedSweep(TidMap::Layout(layout_));
}

void SharedSweep::free_maps(dsa_area* area) {
  dsa_pointer map =
      state_.with([](State& state) { return std::exchange(state.maps, InvalidDsaPointer); });
  while (DsaPointerIsValid(map)) dsa_free(area, std::exchange(map, header_at(area, map)->next));
}

}  // namespace zrefine
