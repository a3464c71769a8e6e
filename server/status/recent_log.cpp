#include "server/status/recent_log.h"

#include <spdlog/sinks/ringbuffer_sink.h>
#include <spdlog/spdlog.h>

#include "base/text.h"
#include "server/common/timestamp.h"

namespace dotlight::status {

void KeepRecentLog() {
  constexpr std::size_t kEntries = 500;
  spdlog::default_logger()->sinks().push_back(
      std::make_shared<spdlog::sinks::ringbuffer_sink_mt>(kEntries));
}

v1::GetLogResponse RecentLog() {
  v1::GetLogResponse log;
  const auto sink = std::dynamic_pointer_cast<spdlog::sinks::ringbuffer_sink_mt>(
      spdlog::default_logger()->sinks().back());
  if (!sink) return log;
  for (const auto& message : sink->last_raw()) {
    v1::LogEntry& entry = *log.add_entries();
    *entry.mutable_time() = ToTimestamp(message.time);
    const auto level = spdlog::level::to_string_view(message.level);
    entry.set_level(level.data(), level.size());
    entry.set_text(Escape({message.payload.data(), message.payload.size()}, 1000));
  }
  return log;
}

}  // namespace dotlight::status
