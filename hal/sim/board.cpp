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
      : board_(board), path_(std::move(path)), speed_hz_(speed_hz) {
    for (const Wired& chip : board.chips_) {
      if (chip.path == path_) chip_ = chip.model.get();
    }
  }

  std::error_code Transfer(Bytes out, MutableBytes in) override {
    const auto wire = board_.Occupy(path_, 8 * out.size(), speed_hz_);
    if (!wire) return std::make_error_code(std::errc::timed_out);
    const std::scoped_lock lock(board_.mutex_);
    std::ranges::fill(in, 0);
    if (chip_ != nullptr) chip_->SpiTransfer(*wire, out, in);
    return {};
  }

 private:
  Board& board_;
  std::string path_;
  std::uint32_t speed_hz_;
  Model* chip_ = nullptr;  ///< Null where nothing is wired to the chip select.
};

class Board::I2c final : public I2cBus {
 public:
  I2c(Board& board, std::string path)
      : board_(board), path_(std::move(path)), speed_hz_(board.i2c_speeds_.at(path_)) {}

  std::error_code Transfer(std::uint8_t address, Bytes out, MutableBytes in) override {
    const std::size_t bytes = 1 + out.size() + (in.empty() ? 0 : 1 + in.size());
    const auto wire = board_.Occupy(path_, 9 * bytes + 2, speed_hz_);
    if (!wire) return std::make_error_code(std::errc::timed_out);

    bool acknowledged = false;
    const std::scoped_lock lock(board_.mutex_);
    for (const Wired& chip : board_.chips_) {
      if (chip.path == path_) acknowledged |= chip.model->I2cTransfer(*wire, address, out, in);
    }
    return acknowledged ? std::error_code()
                        : std::make_error_code(std::errc::no_such_device_or_address);
  }

 private:
  Board& board_;
  std::string path_;
  std::uint32_t speed_hz_;
};

class Board::Line final : public OutputLine {
 public:
  Line(Board& board, LineId id) : board_(board), id_(std::move(id)) {}

  std::error_code Set(bool high) override {
    board_.Drive(id_, high);
    return {};
  }

 private:
  Board& board_;
  LineId id_;
};

void Board::AddSpiChip(std::string name, std::string_view part, const std::string& path) {
  chips_.push_back({std::make_unique<Lp586xModel>(std::move(name), part), path});
}

void Board::AddI2cBus(const std::string& path, std::uint32_t speed_hz) {
  i2c_speeds_[path] = speed_hz;
}

void Board::AddI2cChip(std::string name, std::string_view part, const std::string& path,
                       unsigned pins) {
  if (part.starts_with("LP581")) {
    chips_.push_back({std::make_unique<Lp581xModel>(std::move(name), part), path});
  } else {
    chips_.push_back({std::make_unique<Lp586xModel>(std::move(name), part, pins), path});
  }
}

void Board::WireVsync(const LineId& id) { vsync_ = id; }

void Board::WireEnable(const LineId& id) {
  enable_ = id;
  Drive(id, false);
}

std::unique_ptr<SpiDevice> Board::OpenSpi(const std::string& path, std::uint32_t speed_hz) {
  return std::make_unique<Spi>(*this, path, speed_hz);
}

std::unique_ptr<I2cBus> Board::OpenI2c(const std::string& path) {
  if (!i2c_speeds_.contains(path)) throw std::runtime_error("the simulator has no bus " + path);
  return std::make_unique<I2c>(*this, path);
}

std::unique_ptr<OutputLine> Board::OpenLine(const LineId& id) {
  Drive(id, false);
  return std::make_unique<Line>(*this, id);
}

void Board::Inject(std::string_view chip, const Fault& fault) {
  const auto found =
      std::ranges::find_if(chips_, [&](const Wired& wired) { return wired.model->name() == chip; });
  if (found == chips_.end()) throw std::invalid_argument("no chip named " + std::string(chip));
  const std::scoped_lock lock(mutex_);
  found->model->Inject(fault, clock_.Now());
  if (fault.kind == Fault::Kind::kHangBus) hung_.insert(found->path);
  if (fault.kind == Fault::Kind::kFreeBus) hung_.erase(found->path);
  freed_.notify_all();
}

Report Board::Observe() const {
  // Copied first, so that no transfer waits while the report is worked out.
  std::vector<std::unique_ptr<Model>> models;
  models.reserve(chips_.size());
  std::unique_lock lock(mutex_);
  for (const Wired& chip : chips_) models.push_back(chip.model->Clone());
  Report report{.vsync_high = vsync_high_, .enable_high = enable_high_, .chips = {}};
  const TimePoint now = clock_.Now();
  lock.unlock();
  for (const auto& model : models) report.chips.push_back(model->Observe(now));
  return report;
}

std::optional<Wire> Board::Occupy(const std::string& path, std::size_t clocks,
                                  std::uint32_t speed_hz) {
  if (std::unique_lock lock(mutex_); hung_.contains(path)) {
    freed_.wait_for(lock, kBusTimeout, [&] { return !hung_.contains(path); });
    return std::nullopt;
  }
  const TimePoint start = clock_.Now();
  const TimePoint end = start + Duration(std::chrono::seconds(clocks)) / speed_hz;
  clock_.SleepUntil(end);
  return Wire{.start = start, .end = end, .speed_hz = speed_hz};
}

void Board::Drive(const LineId& id, bool high) {
  const std::scoped_lock lock(mutex_);
  const TimePoint now = clock_.Now();
  if (id == vsync_) {
    vsync_high_ = high;
    for (const Wired& chip : chips_) chip.model->SetVsync(high, now);
  } else if (id == enable_) {
    enable_high_ = high;
    for (const Wired& chip : chips_) chip.model->SetEnablePin(high, now);
  }
}

}  // namespace dotlight::hal::sim
