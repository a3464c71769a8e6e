#include "server/cli/check_hardware.h"

#include <sys/utsname.h>

#include <algorithm>
#include <csignal>
#include <iostream>

#include "config/yaml/load.h"
#include "hal/linux/linux_platform.h"
#include "server/check/hardware_check.h"
#include "server/cli/failure.h"
#include "server/cli/terminal.h"
#include "server/simulation/simulation.h"

namespace dotlight::cli {
namespace {

/// Holds back the signals that would end the program while LEDs are lit. They act afterwards.
class DeferredSignals {
 public:
  DeferredSignals() {
    sigset_t signals;
    sigemptyset(&signals);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP, SIGPIPE})
      sigaddset(&signals, signal);
    pthread_sigmask(SIG_BLOCK, &signals, &before_);
  }
  ~DeferredSignals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }
  DeferredSignals(const DeferredSignals&) = delete;
  DeferredSignals& operator=(const DeferredSignals&) = delete;

  /// Reads a line, and lets the signals act meanwhile. Returns nothing at the end of the input.
  [[nodiscard]] std::optional<std::string> Ask(const std::string& question) const {
    sigset_t blocked;
    pthread_sigmask(SIG_SETMASK, &before_, &blocked);
    std::cerr << EscapeLayoutControls(question) << std::flush;
    std::string line;
    const bool answered = static_cast<bool>(std::getline(std::cin, line));
    pthread_sigmask(SIG_SETMASK, &blocked, nullptr);
    return answered ? std::optional(Lowercase(Trim(line))) : std::nullopt;
  }

 private:
  sigset_t before_{};
};

class PersonAtTerminal final : public check::Observer {
 public:
  explicit PersonAtTerminal(bool present) : present_(present) {}

  std::optional<unsigned> CountFlashes(const std::string& chip, bool faint,
                                       const std::function<void()>& show) override {
    if (!present_) return std::nullopt;
    auto line = signals_.Ask(
        fmt::format("\nCount how often the LEDs of {} light up in the next seconds.{}\nPress Enter "
                    "to begin, or "
                    "s and Enter to skip: ",
                    Quote(chip), faint ? " They will only glow, so darken the room." : ""));
    for (bool again = true; line && line != "s"; again = line == "") {
      if (again) show();
      line = signals_.Ask("How often? Type a number, s to skip, or only Enter to see it again: ");
      if (line && line->size() == 1 && std::isdigit(static_cast<unsigned char>(line->front())) != 0)
        return line->front() - '0';
    }
    present_ = line.has_value();
    return std::nullopt;
  }

 private:
  DeferredSignals signals_;
  bool present_;
};

config::Config LoadBoard(const CheckOptions& options) {
  auto [config, problems] = config::LoadFile(
      options.config, options.simulate ? config::I2cSpeedProbe() : hal::KernelI2cSpeed);
  for (const config::Problem& problem : problems.stored()) {
    if (problem.severity == config::Severity::kError) Refuse("{}", problem.Format(options.config));
  }
  if (!config || config->buses.empty()) Refuse("{} has no chips yet", options.config);
  return std::move(*config);
}

}  // namespace

void CheckHardware(const CheckOptions& options) {
  const config::Config config = LoadBoard(options);
  SteadyClock clock;
  hal::LinuxPlatform real;
  hal::sim::Board simulated(clock, hal::sim::Quirks(options.quirks));
  if (options.simulate) simulation::BuildBoard(config, simulated);
  hal::Platform& platform = options.simulate ? static_cast<hal::Platform&>(simulated) : real;
  PersonAtTerminal person(!options.no_questions);
  const auto findings = check::CheckHardware(config, platform, clock, person);

  utsname host{};
  uname(&host);
  std::cerr << '\n';
  Print("Dotlight {} hardware check, {}, Linux {} on {}\n\n{}", DOTLIGHT_VERSION,
        options.simulate ? "of SIMULATED chips" : "of real chips", host.release, host.machine,
        check::FormatReport(config, findings));
  std::fflush(stdout);
  if (std::ranges::any_of(findings, &check::Finding::faulty))
    throw Failure(Exit::kFaulty, "not every chip works");
}

}  // namespace dotlight::cli
