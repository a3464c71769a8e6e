#include "server/daemon/run.h"

#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include <csignal>
#include <utility>

#include "base/memory.h"
#include "hal/linux/linux_platform.h"
#include "server/daemon/daemon.h"
#include "server/simulation/simulation.h"

namespace dotlight::daemon {
namespace {

/// Blocks the signals that `Serve` waits for, and returns them. Threads that start later inherit
/// the mask.
sigset_t BlockSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGTERM, SIGINT, SIGHUP}) sigaddset(&signals, signal);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  // A closed log pipe or a file past its size limit must not kill the daemon with its LEDs lit.
  for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, SIG_IGN);
  return signals;
}

/// Raises the limit on open files, because each SPI chip and each multicast universe needs
/// descriptors.
void AllowMoreDescriptors() {
  if (rlimit limit{}; getrlimit(RLIMIT_NOFILE, &limit) == 0) {
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
  }
}

void Serve(const settings::Options& options, settings::LoadedConfig loaded, hal::Platform& platform,
           hal::sim::Board* simulator, Clock& clock) {
  const sigset_t signals = BlockSignals();
  AllowMoreDescriptors();
  const StateFolder state(options.state_folder());
  Daemon daemon(options, std::move(loaded), {platform, simulator, clock, state});
  for (int signal = 0; sigwait(&signals, &signal) == 0 && signal == SIGHUP;) daemon.RequestReload();
  daemon.ThrowIfFailed();
  spdlog::info("stopping");
}

}  // namespace

void Run(const settings::Options& options, settings::LoadedConfig loaded) {
  ConfigureMemoryUse();
  SteadyClock clock;
  if (options.simulate) {
    hal::sim::Board board(clock, hal::sim::Quirks(options.quirks));
    simulation::BuildBoard(loaded.config, board);
    Serve(options, std::move(loaded), board, &board, clock);
    simulation::LogReport(board.Observe());
  } else {
    hal::LinuxPlatform platform;
    Serve(options, std::move(loaded), platform, nullptr, clock);
  }
}

}  // namespace dotlight::daemon
