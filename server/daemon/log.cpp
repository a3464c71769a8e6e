#include "server/daemon/log.h"

#include <poll.h>
#include <spdlog/pattern_formatter.h>
#include <spdlog/sinks/dist_sink.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <utility>

#include "base/text.h"
#include "server/status/recent_log.h"

namespace dotlight::daemon {
namespace {

// systemd names the journal's socket in a variable. The output may have been redirected since.
bool WritesToJournal() {
  const char* stream = std::getenv("JOURNAL_STREAM");
  struct stat output{};
  return stream != nullptr && fstat(STDERR_FILENO, &output) == 0 &&
         stream == fmt::format("{}:{}", output.st_dev, output.st_ino);
}

std::string_view JournalPrefix(spdlog::level::level_enum level) {
  if (level >= spdlog::level::err) return SD_ERR;
  return level == spdlog::level::warn ? SD_WARNING : SD_INFO;
}

class EscapedMessage final : public spdlog::custom_flag_formatter {
 public:
  void format(const spdlog::details::log_msg& message, const std::tm& /*time*/,
              spdlog::memory_buf_t& line) override {
    const std::string text = Escape({message.payload.data(), message.payload.size()}, SIZE_MAX);
    line.append(text.data(), text.data() + text.size());
  }

  [[nodiscard]] std::unique_ptr<custom_flag_formatter> clone() const override {
    return std::make_unique<EscapedMessage>();
  }
};

/// Writes a level as the priority that the journal reads from the start of a line.
class JournalPriority final : public spdlog::custom_flag_formatter {
 public:
  void format(const spdlog::details::log_msg& message, const std::tm& /*time*/,
              spdlog::memory_buf_t& line) override {
    const std::string_view prefix = JournalPrefix(message.level);
    line.append(prefix.begin(), prefix.end());
  }

  [[nodiscard]] std::unique_ptr<custom_flag_formatter> clone() const override {
    return std::make_unique<JournalPriority>();
  }
};

/// Writes to the standard error, but drops lines while nobody reads it. The event loop logs too, so
/// a reader that has stalled would otherwise hold up the light.
class DroppingSink final : public spdlog::sinks::dist_sink_mt {
 public:
  DroppingSink() { add_sink(std::make_shared<spdlog::sinks::stderr_color_sink_mt>()); }

 private:
  void sink_it_(const spdlog::details::log_msg& message) override {
    pollfd request{STDERR_FILENO, POLLOUT, 0};
    if (poll(&request, 1, dropped_ == 0 ? 100 : 0) == 0) {
      ++dropped_;
      return;
    }
    if (dropped_ > 0) {
      const std::string text = fmt::format("{} lines were dropped, because the log was not read",
                                           std::exchange(dropped_, 0));
      dist_sink::sink_it_({message.logger_name, spdlog::level::warn, text});
    }
    dist_sink::sink_it_(message);
  }

  std::uint64_t dropped_ = 0;
};

}  // namespace

void StartLog() {
  auto formatter = std::make_unique<spdlog::pattern_formatter>();
  formatter->add_flag<EscapedMessage>('v').add_flag<JournalPriority>('j').set_pattern(
      WritesToJournal() ? "%j%v" : "%H:%M:%S %^%l%$: %v");
  spdlog::set_default_logger(spdlog::create<DroppingSink>("dotlightd"));
  status::KeepRecentLog();
  spdlog::set_formatter(std::move(formatter));
}

void PrintProblem(std::string_view line, bool fatal) {
  if (WritesToJournal())
    std::cerr << JournalPrefix(fatal ? spdlog::level::err : spdlog::level::warn);
  std::cerr << EscapeLayoutControls(line) << '\n';
}

}  // namespace dotlight::daemon
