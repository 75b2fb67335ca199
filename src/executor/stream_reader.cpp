#include "executor/stream_reader.h"

#ifdef ZREFINE_READ_STREAMS

namespace zrefine {

void StreamReader::begin(UpcomingPages& pages, BufferAccessStrategy ring) {
  // A stream may pin all of a connection's temporary buffers, and leave none for the query's rest.
  if (!buffers_.is_shared()) return;
  const auto next_page = [](ReadStream* /*stream*/, void* upcoming, void* /*data*/) {
    return static_cast<UpcomingPages*>(upcoming)->next();
  };
  stream_ =
      read_stream_begin_relation(kStreamFlags, ring, table_, MAIN_FORKNUM, next_page, &pages, 0);
}

Buffer StreamReader::next(BlockNumber block) {
  if (stream_ == nullptr) return buffers_.pin(block);
  for (;;) {
    const Buffer buffer = read_stream_next_buffer(stream_, nullptr);
    if (!BufferIsValid(buffer)) elog(ERROR, "ZScan's read stream ended before block %u", block);
    if (BufferGetBlockNumber(buffer) == block) return buffer;
    // An earlier batch had all that a lossy map holds for this page.
    ReleaseBuffer(buffer);
  }
}

void StreamReader::end() {
  if (stream_ != nullptr) read_stream_end(std::exchange(stream_, nullptr));
}

}  // namespace zrefine

#endif
