#include "server/daemon/log.h"

#include <spdlog/pattern_formatter.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <cstdint>
#include <memory>
#include <utility>

#include "base/text.h"
#include "server/status/recent_log.h"

namespace dotlight::daemon {
namespace {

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

}  // namespace

void StartLog() {
  auto formatter = std::make_unique<spdlog::pattern_formatter>();
  formatter->add_flag<EscapedMessage>('v').set_pattern("%H:%M:%S %^%l%$: %v");
  spdlog::set_default_logger(spdlog::stderr_color_mt("dotlightd"));
  status::KeepRecentLog();
  spdlog::set_formatter(std::move(formatter));
}

}  // namespace dotlight::daemon
