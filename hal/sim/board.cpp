#include "hal/sim/board.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "hal/sim/lp581x_model.h"
#include "hal/sim/lp586x_model.h"

namespace dotlight::hal::sim {

class Board::Spi final : public SpiDevice {
 public:
  Spi(Board& board, std::string path, std::uint32_t speed_hz)
      : board_(board), path_(std::move(path)), speed_hz_(speed_hz) {}

  std::error_code Transfer(Bytes out, MutableBytes in, std::uint32_t max_hz) override {
    Duration delay{};
    std::unique_lock lock(board_.mutex_);
    if (const auto chip = board_.spi_chips_.find(path_);
        chip != board_.spi_chips_.end() && out.size() >= 2) {
      WireFaults& faults = chip->second->wire_faults();
      // The first ten bits of a message are the address of its first register.
      if (faults.TakeRefusal(std::size_t{out[0]} << 2 | std::size_t{out[1]} >> 6))
        return std::make_error_code(std::errc::io_error);
      delay = faults.TakeDelay();
    }
    lock.unlock();

    const auto timing = board_.OccupyBus(path_, delay, 8 * out.size(), std::min(speed_hz_, max_hz));
    if (!timing) return std::make_error_code(std::errc::timed_out);
    lock.lock();
    std::ranges::fill(in, 0);
    const auto chip = board_.spi_chips_.find(path_);
    if (chip != board_.spi_chips_.end()) chip->second->SpiTransfer(*timing, out, in);
    return {};
  }

 private:
  Board& board_;
  std::string path_;
  std::uint32_t speed_hz_;
};

class Board::I2c final : public I2cBus {
 public:
  I2c(Board& board, std::string path) : board_(board), path_(std::move(path)) {}

  std::error_code Transfer(std::uint8_t address, Bytes out, MutableBytes in) override {
    std::unique_lock lock(board_.mutex_);
    const auto speed = board_.i2c_speeds_.find(path_);
    if (speed == board_.i2c_speeds_.end()) return std::make_error_code(std::errc::no_such_device);
    const std::uint32_t speed_hz = speed->second;
    const std::size_t first = (address & 3U) << 8 | (out.empty() ? 0 : out[0]);
    Duration delay{};
    bool answers = false;
    for (const WiredChip& chip : board_.chips_) {
      if (chip.path != path_ || !chip.model->HasAddress(address)) continue;
      delay += chip.model->wire_faults().TakeDelay();
      answers = !chip.model->wire_faults().TakeRefusal(first) || answers;
    }
    lock.unlock();

    // A transfer that no chip acknowledges ends after its address.
    const std::size_t bytes = 1 + (answers ? out.size() + (in.empty() ? 0 : 1 + in.size()) : 0);
    // A byte takes nine clocks with its acknowledge. The start and the stop take one clock each.
    const auto timing = board_.OccupyBus(path_, delay, 9 * bytes + 2, speed_hz);
    if (!timing) return std::make_error_code(std::errc::timed_out);

    bool acknowledged = false;
    lock.lock();
    for (const WiredChip& chip : board_.chips_) {
      if (answers && chip.path == path_)
        acknowledged |= chip.model->I2cTransfer(*timing, address, out, in);
    }
    return acknowledged ? std::error_code()
                        : std::make_error_code(std::errc::no_such_device_or_address);
  }

 private:
  Board& board_;
  std::string path_;
};

class Board::Line final : public OutputLine {
 public:
  Line(Board& board, LineId id) : board_(board), id_(std::move(id)) {}

  std::error_code Set(bool high) override {
    board_.SetLineLevel(id_, high);
    return {};
  }

 private:
  Board& board_;
  LineId id_;
};

void Board::RemoveAllChips() {
  const std::scoped_lock lock(mutex_);
  removed_ = std::exchange(chips_, {});
  spi_chips_.clear();
}

void Board::AddSpiChip(std::string name, std::string_view part, const std::string& path) {
  const std::scoped_lock lock(mutex_);
  spi_chips_[path] = &Add(std::move(name), {nullptr, path, std::string(part)});
}

void Board::AddI2cBus(const std::string& path, std::uint32_t speed_hz) {
  const std::scoped_lock lock(mutex_);
  i2c_speeds_[path] = speed_hz;
}

void Board::AddI2cChip(std::string name, std::string_view part, const std::string& path,
                       unsigned pins) {
  const std::scoped_lock lock(mutex_);
  Add(std::move(name), {nullptr, path, std::string(part), pins});
}

Model& Board::Add(std::string name, WiredChip chip) {
  for (WiredChip& old : removed_) {
    if (old.path == chip.path && old.part == chip.part && old.pins == chip.pins)
      chip.model = std::move(old.model);
  }
  if (!chip.model) {
    if (chip.part.starts_with("LP581")) {
      chip.model = std::make_unique<Lp581xModel>(name, chip.part, quirks_);
    } else {
      chip.model = std::make_unique<Lp586xModel>(name, chip.part, chip.pins, quirks_);
    }
    // The new chip may replace another, whose driver is still sending. After a brown-out, the model
    // does not count those writes as violations.
    if (!removed_.empty()) chip.model->Inject({Fault::Kind::kBrownOut}, clock_.Now());
  }
  chip.model->Rename(std::move(name));
  chip.model->SetEnablePin(!enable_ || enable_high_, clock_.Now());
  return *chips_.emplace_back(std::move(chip)).model;
}

void Board::WireVsync(const std::optional<LineId>& id) {
  const std::scoped_lock lock(mutex_);
  vsync_ = id;
}

void Board::WireEnable(const std::optional<LineId>& id) {
  const std::scoped_lock lock(mutex_);
  if (std::exchange(enable_, id) == id) return;
  enable_high_ = false;
  for (const WiredChip& chip : chips_) {
    if (!removed_.empty()) chip.model->Inject({Fault::Kind::kBrownOut}, clock_.Now());
    chip.model->SetEnablePin(!enable_, clock_.Now());
  }
}

std::unique_ptr<SpiDevice> Board::OpenSpi(const std::string& path, std::uint32_t speed_hz) {
  return std::make_unique<Spi>(*this, path, speed_hz);
}

std::unique_ptr<I2cBus> Board::OpenI2c(const std::string& path) {
  return std::make_unique<I2c>(*this, path);
}

std::unique_ptr<OutputLine> Board::OpenLine(const LineId& id) {
  SetLineLevel(id, false);
  return std::make_unique<Line>(*this, id);
}

void Board::Inject(std::string_view chip, const Fault& fault) {
  const std::scoped_lock lock(mutex_);
  const auto found = std::ranges::find_if(
      chips_, [&](const WiredChip& wired) { return wired.model->name() == chip; });
  if (found == chips_.end()) throw std::invalid_argument("no chip named " + std::string(chip));
  found->model->Inject(fault, clock_.Now());
  if (fault.kind == Fault::Kind::kHangBus) hung_buses_.insert(found->path);
  if (fault.kind == Fault::Kind::kFreeBus) hung_buses_.erase(found->path);
  if (fault.kind == Fault::Kind::kSlowBus) speed_percent_[found->path] = fault.value;
}

Report Board::Observe() const {
  // The models are copied first, so that no transfer has to wait while the report is computed.
  std::vector<std::unique_ptr<Model>> models;
  std::unique_lock lock(mutex_);
  models.reserve(chips_.size());
  for (const WiredChip& chip : chips_) models.push_back(chip.model->Clone());
  Report report{.vsync_high = vsync_high_, .enable_high = enable_high_, .chips = {}};
  const TimePoint now = clock_.Now();
  lock.unlock();
  for (const auto& model : models) report.chips.push_back(model->Observe(now));
  return report;
}

bool Board::Hangs(const std::string& path) const {
  const std::scoped_lock lock(mutex_);
  return hung_buses_.contains(path);
}

std::optional<TransferTiming> Board::OccupyBus(const std::string& path, Duration delay,
                                               std::size_t clocks, std::uint32_t speed_hz) {
  std::unique_lock lock(mutex_);
  const bool hangs = hung_buses_.contains(path);
  const auto slow = speed_percent_.find(path);
  const unsigned usual = quirks_.Has(Quirk::kHalfSpeed) ? 50 : 100;
  const unsigned percent = slow == speed_percent_.end() || slow->second == 0 ? usual : slow->second;
  lock.unlock();
  if (hangs) {
    for (const TimePoint timeout = clock_.Now() + kBusTimeout;
         clock_.Now() < timeout && Hangs(path);)
      clock_.SleepFor(std::chrono::milliseconds(10));
    return std::nullopt;
  }
  const TimePoint start = clock_.Now() + delay;
  const TimePoint end = start + Duration(std::chrono::seconds(clocks)) / speed_hz * 100 / percent;
  clock_.SleepUntil(end);
  return TransferTiming{.start = start, .end = end, .speed_hz = speed_hz};
}

void Board::SetLineLevel(const LineId& id, bool high) {
  const std::scoped_lock lock(mutex_);
  const TimePoint now = clock_.Now();
  if (id == vsync_) {
    vsync_high_ = high;
    for (const WiredChip& chip : chips_) chip.model->SetVsync(high, now);
  } else if (id == enable_) {
    enable_high_ = high;
    for (const WiredChip& chip : chips_) chip.model->SetEnablePin(high, now);
  }
}

}  // namespace dotlight::hal::sim
