#include "server/daemon/daemon.h"

#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include <csignal>
#include <utility>

#include "hal/linux/linux_platform.h"
#include "server/control/api_error.h"
#include "server/daemon/service.h"
#include "server/daemon/simulation.h"

namespace dotlight::daemon {
namespace {

/// Holds the signals back from every thread, for `Serve`.
sigset_t BlockSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGTERM, SIGINT, SIGHUP}) sigaddset(&signals, signal);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  // Neither a log reader that has gone nor a file past its limit may end the daemon with its LEDs
  // lit.
  for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, SIG_IGN);
  return signals;
}

/// Each SPI chip and each multicast universe takes descriptors.
void AllowMoreDescriptors() {
  if (rlimit limit{}; getrlimit(RLIMIT_NOFILE, &limit) == 0) {
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
  }
}

void Serve(const Options& options, config::Config config, hal::Platform& platform,
           hal::sim::Board* simulator, hal::Clock& clock) {
  constexpr timespec kPause{.tv_sec = 0, .tv_nsec = 500'000'000};
  const sigset_t signals = BlockSignals();
  AllowMoreDescriptors();
  Service service(options, std::move(config), platform, simulator, clock);

  bool reload = false;
  for (int signal = 0; signal != SIGTERM && signal != SIGINT;
       signal = sigtimedwait(&signals, nullptr, &kPause)) {
    reload = reload || signal == SIGHUP;
    if (!service.Tend() || !std::exchange(reload, false)) continue;
    try {
      service.Reload();
    } catch (const control::ApiError& refusal) {
      reload = refusal.code() == control::ErrorCode::kUnavailable;
    }
  }
  spdlog::info("stopping");
}

}  // namespace

void Run(const Options& options, config::Config config) {
  hal::SteadyClock clock;
  if (options.simulate) {
    hal::sim::Board board(clock);
    WireUp(config, board);
    Serve(options, std::move(config), board, &board, clock);
    LogVerdict(board.Observe());
  } else {
    hal::LinuxPlatform platform;
    Serve(options, std::move(config), platform, nullptr, clock);
  }
}

}  // namespace dotlight::daemon
