#include "server/daemon/daemon.h"

#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include <csignal>
#include <cstdio>
#include <thread>

#include "hal/linux/linux_platform.h"
#include "server/api/grpc_server.h"
#include "server/api/http_server.h"
#include "server/control/artnet_memory.h"
#include "server/control/durable_file.h"
#include "server/control/input_log.h"
#include "server/daemon/simulation.h"
#include "server/engine/realtime.h"

namespace dotlight::daemon {
namespace {

/// Holds the signals that end the daemon back from every thread, for `AwaitSignal`.
sigset_t BlockStopSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGTERM, SIGINT, SIGHUP}) sigaddset(&signals, signal);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  // A log reader that has gone must not end the daemon with its LEDs lit.
  std::signal(SIGPIPE, SIG_IGN);
  return signals;
}

/// Each SPI chip and each multicast universe takes a descriptor.
void AllowMoreDescriptors() {
  if (rlimit limit{}; getrlimit(RLIMIT_NOFILE, &limit) == 0) {
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
  }
}

void Announce(const config::Config& config, const control::StateFolder& state, bool simulated) {
  const std::string address = config::FormatAddress(config.api_address());
  spdlog::info("{} is running{}; gRPC is on {}:{}", config.name,
               simulated ? " on simulated chips" : "", address, config.api.grpc_port);
  if (api::NeedsTokens(config)) {
    spdlog::info("to sign in, use the token in {}",
                 absolute(state.path() / api::kOwnerTokenFile).string());
  }
  if (!config::IsLoopback(config.api_address()) && !config.api.tls)
    spdlog::warn("without 'api.tls', whoever can listen in on the network can read tokens");
  std::printf("Dashboard: %s://%s:%d/\n", config.api.tls ? "https" : "http",
              config.api_address() == config::kAnyAddress ? "127.0.0.1" : address.c_str(),
              config.api.http_port);
  std::fflush(stdout);
}

/// Logs what there is to say of the inputs, each second until one of `signals` comes.
void AwaitSignal(const sigset_t& signals, const inputs::NetworkInputs& inputs,
                 const hal::Clock& clock) {
  control::InputLog log;
  constexpr timespec kSecond{.tv_sec = 1, .tv_nsec = 0};
  do {
    for (const auto& [warning, text] : log.Update(inputs.Status(), clock.Now())) {
      spdlog::log(warning ? spdlog::level::warn : spdlog::level::info, "{}", text);
    }
  } while (sigtimedwait(&signals, nullptr, &kSecond) < 0);
}

void Serve(const config::Config& config, const control::StateFolder& state, hal::Platform& platform,
           hal::Clock& clock, hal::sim::Board* simulator) {
  const sigset_t signals = BlockStopSignals();
  AllowMoreDescriptors();

  // The ports come first, so that a second daemon leaves the chips and files of the first alone.
  api::Listener http_port(config.api_address(), config.api.http_port, "HTTP", "http_port");
  api::Listener grpc_port(config.api_address(), config.api.grpc_port, "gRPC", "grpc_port");
  control::DurableFile::Sweep(state.path());
  const api::Gate gate(config, state.path());

  // The chips stay dark until everything else has started. All of it is undone in reverse.
  engine::Engine engine(config, platform, clock);
  const inputs::NetworkInputs inputs(config, engine.sources(), clock,
                                     control::OpenArtNetMemory(config, state));
  control::Monitor monitor(config, engine);
  control::Controller controller({config, clock, state, engine, monitor, inputs, simulator});
  const api::HttpServer http(controller, gate, http_port);
  const api::GrpcServer grpc(controller, gate, grpc_port);
  const std::jthread watcher([&](const std::stop_token& stop) { monitor.Run(stop); });
  const std::jthread directing([&](const std::stop_token& stop) {
    hal::Bell stopped;
    const std::stop_callback wake(stop, [&] { stopped.Ring(); });
    while (!stopped.rung()) {
      const Duration pause = controller.director().Tick();
      clock.AwaitBell(stopped, clock.Now() + pause);
    }
  });
  engine.Start();
  if (!engine::LockMemory())
    spdlog::info(
        "memory is not locked, so swapping can delay frames; an unlimited memlock limit allows it");

  if (!engine.realtime()) {
    spdlog::warn(
        "real-time priority is not allowed, so frames may be late under load; to allow it, give "
        "this user an rtprio limit of 40 in /etc/security/limits.conf");
  }
  Announce(config, state, simulator != nullptr);
  AwaitSignal(signals, inputs, clock);
  spdlog::info("stopping");
}

}  // namespace

void Run(const config::Config& config, bool simulate, const std::string& state_dir) {
  const control::StateFolder state(state_dir.empty() ? control::StateFolder::DefaultPath()
                                                     : std::filesystem::path(state_dir));
  hal::SteadyClock clock;
  if (simulate) {
    hal::sim::Board board(clock);
    WireUp(config, board);
    Serve(config, state, board, clock, &board);
    LogVerdict(board.Observe());
  } else {
    hal::LinuxPlatform platform;
    Serve(config, state, platform, clock, nullptr);
  }
}

}  // namespace dotlight::daemon
