#include "hal/sim/board.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace dotlight::hal::sim {

class Board::Spi final : public SpiDevice {
 public:
  Spi(Board& board, Lp586xModel* chip, std::uint32_t speed_hz)
      : board_(board), chip_(chip), speed_hz_(speed_hz) {}

  std::error_code Transfer(Bytes out, MutableBytes in) override {
    const Wire wire = board_.Occupy(8 * out.size(), speed_hz_);
    const std::scoped_lock lock(board_.mutex_);
    std::ranges::fill(in, 0);
    if (chip_ != nullptr) chip_->SpiTransfer(wire, out, in);
    return {};
  }

 private:
  Board& board_;
  Lp586xModel* chip_;  ///< Null where nothing is wired to the chip select.
  std::uint32_t speed_hz_;
};

class Board::I2c final : public I2cBus {
 public:
  I2c(Board& board, const I2cWiring& wiring) : board_(board), wiring_(wiring) {}

  std::error_code Transfer(std::uint8_t address, Bytes out, MutableBytes in) override {
    const std::size_t bytes = 1 + out.size() + (in.empty() ? 0 : 1 + in.size());
    const Wire wire = board_.Occupy(9 * bytes + 2, wiring_.speed_hz);

    // The five high address bits are 1 0 0 ADDR1 ADDR0 for one chip, 1 0 1 0 1 for all.
    const unsigned selector = address >> 2U;
    bool acknowledged = false;
    const std::scoped_lock lock(board_.mutex_);
    for (unsigned pins = 0; pins < wiring_.chips.size(); ++pins) {
      Lp586xModel* chip = wiring_.chips[pins];
      if (chip != nullptr && (selector == (0b10000 | pins) || selector == 0b10101)) {
        acknowledged |= chip->I2cTransfer(wire, address & 3U, out, in);
      }
    }
    return acknowledged ? std::error_code()
                        : std::make_error_code(std::errc::no_such_device_or_address);
  }

 private:
  Board& board_;
  const I2cWiring& wiring_;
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
  spi_[path] = &chips_.emplace_back(std::move(name), part);
}

void Board::AddI2cBus(const std::string& path, std::uint32_t speed_hz) {
  i2c_[path].speed_hz = speed_hz;
}

void Board::AddI2cChip(std::string name, std::string_view part, const std::string& path,
                       unsigned pins) {
  i2c_.at(path).chips.at(pins) = &chips_.emplace_back(std::move(name), part);
}

void Board::WireVsync(const LineId& id) { vsync_ = id; }

void Board::WireEnable(const LineId& id) {
  enable_ = id;
  Drive(id, false);
}

std::unique_ptr<SpiDevice> Board::OpenSpi(const std::string& path, std::uint32_t speed_hz) {
  const auto chip = spi_.find(path);
  return std::make_unique<Spi>(*this, chip == spi_.end() ? nullptr : chip->second, speed_hz);
}

std::unique_ptr<I2cBus> Board::OpenI2c(const std::string& path) {
  if (!i2c_.contains(path)) throw std::runtime_error("the simulated board has no bus " + path);
  return std::make_unique<I2c>(*this, i2c_.at(path));
}

std::unique_ptr<OutputLine> Board::OpenLine(const LineId& id) {
  Drive(id, false);
  return std::make_unique<Line>(*this, id);
}

void Board::SetPower(std::string_view chip, bool on) {
  const std::scoped_lock lock(mutex_);
  const auto found = std::ranges::find(chips_, chip, &Lp586xModel::name);
  if (found == chips_.end()) throw std::invalid_argument("no chip named " + std::string(chip));
  found->SetPower(on, clock_.Now());
}

Report Board::Observe() const {
  // Copied first, so that no transfer waits while the report is worked out.
  std::unique_lock lock(mutex_);
  const std::deque<Lp586xModel> chips = chips_;
  Report report{.vsync_high = vsync_high_, .chips = {}};
  lock.unlock();
  for (const Lp586xModel& chip : chips) report.chips.push_back(chip.Observe());
  return report;
}

Wire Board::Occupy(std::size_t clocks, std::uint32_t speed_hz) {
  const TimePoint start = clock_.Now();
  const TimePoint end = start + Duration(std::chrono::seconds(clocks)) / speed_hz;
  clock_.SleepUntil(end);
  return {.start = start, .end = end, .speed_hz = speed_hz};
}

void Board::Drive(const LineId& id, bool high) {
  const std::scoped_lock lock(mutex_);
  const TimePoint now = clock_.Now();
  if (id == vsync_) {
    vsync_high_ = high;
    for (Lp586xModel& chip : chips_) chip.SetVsync(high, now);
  } else if (id == enable_) {
    for (Lp586xModel& chip : chips_) chip.SetPower(high, now);
  }
}

}  // namespace dotlight::hal::sim
