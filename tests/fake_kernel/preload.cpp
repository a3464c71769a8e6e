// Puts the fake kernel under an unmodified program, through LD_PRELOAD. Only ioctl is replaced: the
// program opens real files. FAKE_KERNEL names a folder, in which
//   board.json  describes the hardware (tests/e2e/support/fake_pi.py writes it),
//   socket      takes "report", a hal::sim::Fault as "CHIP KIND PLACE VALUE DELAY_MS", or "watch"
//               and "rest" around the counting of torn frames, or "bind ADDRESS" for a driver on
//               I²C; it answers with the state in JSON,
//   final.json  gets that state when the program exits.

#include <dlfcn.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>
#include <yaml-cpp/yaml.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <sstream>
#include <thread>

#include "tests/fake_kernel/kernel.h"
#include "tests/fake_kernel/tear_check.h"

namespace dotlight::test {
namespace {

std::string ToJson(const hal::sim::Report& report, std::uint64_t watched, std::uint64_t torn,
                   Duration longest_recovery) {
  std::vector<std::string> chips;
  for (const hal::sim::ChipReport& chip : report.chips) {
    std::vector<std::string> violations(chip.violations.size());
    std::ranges::transform(chip.violations, violations.begin(), [](const auto& violation) {
      return fmt::format("\"{}\"", hal::sim::Describe(violation.rule));
    });
    std::vector<std::string> tuning;
    tuning.reserve(chip.tuning.size());
    for (const auto& [name, values] : chip.tuning) {
      tuning.push_back(fmt::format(R"("{}":"{}")", name, fmt::join(values, ",")));
    }
    chips.push_back(fmt::format(
        R"({{"name":"{}","enabled":{},"mode":{},"latches":{},"levels":[{}],"peakMa":[{}],)"
        R"("currentMa":{},"animating":{},"tuning":{{{}}},"violations":[{}]}})",
        chip.name, chip.enabled, chip.mode, chip.latches, fmt::join(chip.levels, ","),
        fmt::join(chip.peak_ma, ","), chip.current_ma, chip.animating, fmt::join(tuning, ","),
        fmt::join(violations, ",")));
  }
  return fmt::format(
      R"({{"vsyncHigh":{},"enableHigh":{},"watched":{},"torn":{},"longestRecoveryS":{},"chips":[{}]}})",
      report.vsync_high, report.enable_high, watched, torn, Seconds(longest_recovery).count(),
      fmt::join(chips, ","));
}

class Machine {
 public:
  explicit Machine(std::filesystem::path folder) : folder_(std::move(folder)) {
    BuildBoard(YAML::LoadFile(folder_ / "board.json"));

    sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
    (folder_ / "socket").string().copy(address.sun_path, sizeof address.sun_path - 1);
    // A second program on the same folder leaves the socket to the first.
    const bool first =
        bind(listener_, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0 &&
        listen(listener_, 4) == 0;
    if (!first) return;
    // The server thread blocks all signals, so that the program's own threads receive them.
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    thread_ = std::jthread([this] { Serve(); });
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
  }

  ~Machine() {
    shutdown(listener_, SHUT_RDWR);
    std::ofstream(folder_ / "final.json") << State();
  }

  std::optional<int> Ioctl(const std::string& path, unsigned long request, void* argument) {
    const std::optional<int> result = kernel_.Ioctl(path, request, argument);
    if (watching_ && path.starts_with("/memfd:line")) CheckForTear();
    return result;
  }

 private:
  void BuildBoard(const YAML::Node& board) {
    for (const YAML::Node& bus : board["i2c"]) {
      board_.AddI2cBus(bus["path"].Scalar(), bus["speed_hz"].as<std::uint32_t>());
      kernel_.AddI2c(bus["path"].Scalar(), bus["smbus_only"].as<bool>());
    }
    for (const YAML::Node& path : board["spi"]) kernel_.AddSpi(path.Scalar());
    for (const YAML::Node& chip : board["chips"]) {
      const std::string path = chip["path"].Scalar();
      if (const YAML::Node pins = chip["pins"]) {
        board_.AddI2cChip(chip["name"].Scalar(), chip["part"].Scalar(), path, pins.as<unsigned>());
      } else {
        board_.AddSpiChip(chip["name"].Scalar(), chip["part"].Scalar(), path);
      }
    }
    const YAML::Node gpio = board["gpio"];
    const std::string path = gpio["path"].Scalar();
    const auto busy = gpio["busy"].as<std::vector<unsigned>>();
    kernel_.AddGpio(path, gpio["label"].Scalar(), {busy.begin(), busy.end()});
    if (const YAML::Node line = gpio["vsync"])
      board_.WireVsync(hal::LineId{path, line.as<unsigned>()});
    if (const YAML::Node line = gpio["enable"])
      board_.WireEnable(hal::LineId{path, line.as<unsigned>()});
    for (const YAML::Node& message : board["history"]) {
      const auto bytes = message["bytes"].as<std::vector<unsigned>>();
      clock_.SleepFor(std::chrono::milliseconds(1));
      std::ignore = board_.OpenSpi(message["path"].Scalar(), 1'000'000)
                        ->Transfer(std::vector<std::uint8_t>(bytes.begin(), bytes.end()), {},
                                   hal::SpiDevice::kFullSpeed);
    }
    if (const YAML::Node tears = board["tears"]) {
      std::vector<TearCheck::Chip> chips;
      for (const YAML::Node& chip : tears["chips"]) {
        chips.push_back({chip["name"].Scalar(), chip["path"].Scalar(),
                         chip["dots"].as<std::size_t>(), chip["scale"].as<unsigned>()});
      }
      tear_check_.emplace(chips, tears["band_dots"].as<std::size_t>());
    }
  }

  std::string State() {
    const std::scoped_lock lock(mutex_);
    return ToJson(board_.Observe(), watched_, torn_,
                  tear_check_ ? tear_check_->longest_recovery() : Duration());
  }

  /// Counts the frame that VSYNC has just latched, and reports it if it is torn.
  void CheckForTear() {
    const std::scoped_lock lock(mutex_);
    hal::sim::Report report = board_.Observe();
    if (!report.vsync_high || !tear_check_) return;
    ++watched_;
    const std::vector<std::string> torn = tear_check_->OnPulse(report, clock_.Now());
    if (torn.empty()) return;
    ++torn_;
    fmt::print(stderr, "torn: frame {}, on {}\n", watched_, torn);
    for (hal::sim::ChipReport& chip : report.chips) {
      chip.levels.erase(std::ranges::unique(chip.levels).begin(), chip.levels.end());
      chip.levels.resize(std::min<std::size_t>(chip.levels.size(), 16));
      fmt::print(stderr, "torn: {} has runs of {}\n", chip.name, chip.levels);
    }
  }

  void Inject(const std::string& chip, const hal::sim::Fault& fault) {
    const std::scoped_lock lock(mutex_);
    if (tear_check_) tear_check_->OnFault(chip, fault.kind, clock_.Now());
    board_.Inject(chip, fault);
  }

  void Serve() {
    for (int client = 0; (client = accept(listener_, nullptr, nullptr)) >= 0; close(client)) {
      std::array<char, 256> buffer{};
      if (recv(client, buffer.data(), buffer.size() - 1, 0) <= 0) continue;
      std::istringstream command(buffer.data());
      std::string chip;
      int kind = 0;
      std::size_t place = 0;
      int value = 0;
      if (int delay_ms = 0; command >> chip >> kind >> place >> value >> delay_ms) {
        Inject(chip, {static_cast<hal::sim::Fault::Kind>(kind), place,
                      static_cast<std::uint8_t>(value), std::chrono::milliseconds(delay_ms)});
      }
      if (chip == "bind") kernel_.BindDriver(static_cast<unsigned>(kind));
      if (chip == "watch" || chip == "rest") watching_ = chip == "watch";
      const std::string report = State();
      send(client, report.data(), report.size(), MSG_NOSIGNAL);
    }
  }

  std::filesystem::path folder_;
  SteadyClock clock_;
  hal::sim::Board board_{clock_};
  Kernel kernel_{board_};

  std::atomic<bool> watching_ = false;
  std::mutex mutex_;  ///< Guards the next three members, and orders faults and checks.
  std::optional<TearCheck> tear_check_;
  std::uint64_t watched_ = 0;
  std::uint64_t torn_ = 0;
  int listener_ = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  std::jthread thread_;
};

Machine& GetMachine() {
  const char* folder = std::getenv("FAKE_KERNEL");
  static Machine machine(folder == nullptr ? "." : folder);
  return machine;
}

[[gnu::constructor]] void Boot() { GetMachine(); }

}  // namespace
}  // namespace dotlight::test

// NOLINTNEXTLINE(readability-identifier-naming): libc's name
extern "C" int ioctl(int descriptor, unsigned long request, void* argument) {
  std::error_code ignored;
  const auto path =
      std::filesystem::read_symlink(fmt::format("/proc/self/fd/{}", descriptor), ignored);
  if (const auto result = dotlight::test::GetMachine().Ioctl(path, request, argument)) {
    if (*result < 0) errno = -*result;
    return std::max(*result, -1);
  }
  static const auto kReal =
      reinterpret_cast<int (*)(int, unsigned long, ...)>(dlsym(RTLD_NEXT, "ioctl"));
  return kReal(descriptor, request, argument);
}
