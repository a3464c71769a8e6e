#include "effects/media/jpeg_averages.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <new>

namespace dotlight::effects {
namespace {

constexpr std::uint8_t kStartOfScan = 0xDA;

std::uint8_t ByteAt(std::string_view bytes, std::size_t at) {
  return at < bytes.size() ? static_cast<std::uint8_t>(bytes[at]) : 0;
}

/// Returns the position of the first marker from `from` on, or the size of the file. Restart
/// markers belong to a scan's data, and are passed over.
std::size_t FindMarker(std::string_view jpeg, std::size_t from) {
  for (; (from = jpeg.find('\xFF', from)) != std::string_view::npos; ++from) {
    const std::uint8_t code = ByteAt(jpeg, from + 1);
    if (code > 1 && code != 0xFF && (code < JPEG_RST0 || code > JPEG_RST0 + 7)) return from;
  }
  return jpeg.size();
}

/// Stands in for one of libjpeg's arrays of blocks. libjpeg works on a few rows at a time, and only
/// those have all their coefficients. The memory belongs to the decoder.
struct Averages {
  JDIMENSION width;
  JCOEF* all;
  JBLOCKARRAY window;
  JDIMENSION window_first = 0;
  JDIMENSION window_rows = 0;

  /// Calls `visit` with each block in the window, and with its stored average.
  void ForEachInWindow(auto visit) const {
    for (std::size_t row = 0; row < window_rows; ++row) {
      for (std::size_t x = 0; x < width; ++x)
        visit(window[row][x], all[(window_first + row) * width + x]);
    }
  }
};

jvirt_barray_ptr RequestAverages(j_common_ptr info, int pool, boolean /*zeroed*/, JDIMENSION width,
                                 JDIMENSION rows, JDIMENSION rows_at_once) {
  const std::size_t count = std::size_t{width} * rows;
  auto* all = static_cast<JCOEF*>(info->mem->alloc_large(info, pool, count * sizeof(JCOEF)));
  std::fill_n(all, count, 0);
  JBLOCKARRAY window = info->mem->alloc_barray(info, pool, width, rows_at_once);
  void* place = info->mem->alloc_small(info, pool, sizeof(Averages));
  return reinterpret_cast<jvirt_barray_ptr>(new (place) Averages{width, all, window});
}

JBLOCKARRAY AccessAverages(j_common_ptr /*info*/, jvirt_barray_ptr array, JDIMENSION first,
                           JDIMENSION rows, boolean /*writable*/) {
  Averages& averages = *reinterpret_cast<Averages*>(array);
  averages.ForEachInWindow([](const JCOEF* block, JCOEF& average) { average = block[0]; });
  averages.window_first = first;
  averages.window_rows = rows;
  averages.ForEachInWindow([](JCOEF* block, JCOEF average) {
    std::fill_n(block, DCTSIZE2, 0);
    block[0] = average;
  });
  return averages.window;
}

}  // namespace

// A segment is a marker, a length and its fields. After a scan's segment comes its data, up to the
// next marker. The third field from the end is the scan's first coefficient.
std::string WithoutDetailScans(std::string_view jpeg) {
  std::string kept(jpeg.substr(0, 2));
  std::size_t at = FindMarker(jpeg, 2);
  while (at < jpeg.size() && ByteAt(jpeg, at + 1) != JPEG_EOI) {
    const std::size_t fields_end =
        at + 2 + std::size_t{256} * ByteAt(jpeg, at + 2) + ByteAt(jpeg, at + 3);
    const std::size_t next = FindMarker(jpeg, fields_end);
    if (ByteAt(jpeg, at + 1) != kStartOfScan || ByteAt(jpeg, fields_end - 3) == 0)
      kept += jpeg.substr(at, next - at);
    at = next;
  }
  return kept.append(jpeg.substr(at, 2));
}

void KeepOnlyAverages(jpeg_decompress_struct& info) {
  info.scale_denom = 8;
  info.do_block_smoothing = FALSE;
  info.mem->request_virt_barray = RequestAverages;
  info.mem->access_virt_barray = AccessAverages;
}

}  // namespace dotlight::effects
