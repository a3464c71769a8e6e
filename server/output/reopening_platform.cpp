#include "server/output/reopening_platform.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace dotlight::output {

/// The place of one device. While the device is there, only the thread that makes its transfers
/// uses it. That thread hands it over by marking it as away, and `Open` hands it back.
class ReopeningPlatform::Slot {
 public:
  Slot(ReopeningPlatform& owner, std::string name, OpenDevice open)
      : owner_(owner), name_(std::move(name)), open_(std::move(open)) {
    ++owner_.away_;
  }
  ~Slot() { owner_.away_ -= away_ ? 1 : 0; }
  Slot(const Slot&) = delete;
  Slot& operator=(const Slot&) = delete;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool away() const { return away_; }

  /// Opens and claims a device that is away, or throws.
  void Open() {
    claims_.clear();
    device_.reset();
    device_ = open_();
    for (const std::uint8_t address : addresses_)
      claims_.push_back(owner_.platform_.Claim(name_, address));
    --owner_.away_;
    away_ = false;
  }

  void Claim(std::uint8_t address) {
    addresses_.push_back(address);
    if (!away_) claims_.push_back(owner_.platform_.Claim(name_, address));
  }

  /// Calls `use` with the device, if it is there.
  template <typename Device>
  std::error_code Use(const auto& use) {
    if (away_) return std::make_error_code(std::errc::no_such_device);
    const std::error_code error = use(*static_cast<Device*>(device_.get()));
    if (error == std::errc::no_such_device) {
      ++owner_.away_;
      away_ = true;
    }
    return error;
  }

 private:
  ReopeningPlatform& owner_;
  std::string name_;
  OpenDevice open_;
  std::vector<std::uint8_t> addresses_;
  std::shared_ptr<void> device_;
  std::vector<std::shared_ptr<void>> claims_;
  std::atomic<bool> away_ = true;
};

namespace {

using SlotPtr = std::shared_ptr<ReopeningPlatform::Slot>;

class ReopeningSpi final : public hal::SpiDevice {
 public:
  explicit ReopeningSpi(SlotPtr slot) : slot_(std::move(slot)) {}

  std::error_code Transfer(hal::Bytes out, hal::MutableBytes in, std::uint32_t max_hz) override {
    return slot_->Use<SpiDevice>([&](SpiDevice& spi) { return spi.Transfer(out, in, max_hz); });
  }
  std::error_code WriteEach(std::span<const hal::Bytes> messages) override {
    return slot_->Use<SpiDevice>([&](SpiDevice& spi) { return spi.WriteEach(messages); });
  }

 private:
  SlotPtr slot_;
};

class ReopeningI2c final : public hal::I2cBus {
 public:
  explicit ReopeningI2c(SlotPtr slot) : slot_(std::move(slot)) {}

  std::error_code Transfer(std::uint8_t address, hal::Bytes out, hal::MutableBytes in) override {
    return slot_->Use<I2cBus>([&](I2cBus& bus) { return bus.Transfer(address, out, in); });
  }
  std::error_code WriteEach(std::uint8_t address, std::span<const hal::Bytes> messages) override {
    return slot_->Use<I2cBus>([&](I2cBus& bus) { return bus.WriteEach(address, messages); });
  }

 private:
  SlotPtr slot_;
};

class ReopeningLine final : public hal::OutputLine {
 public:
  explicit ReopeningLine(SlotPtr slot) : slot_(std::move(slot)) {}

  // Nothing drives a line that is away, and it comes back low. So it counts as low, and the chips
  // that need no VSYNC still get their frames.
  std::error_code Set(bool high) override {
    const std::error_code error =
        slot_->Use<OutputLine>([&](OutputLine& line) { return line.Set(high); });
    return !high && error == std::errc::no_such_device ? std::error_code() : error;
  }

 private:
  SlotPtr slot_;
};

}  // namespace

std::unique_ptr<hal::SpiDevice> ReopeningPlatform::OpenSpi(const std::string& path,
                                                           std::uint32_t speed_hz) {
  return std::make_unique<ReopeningSpi>(
      Add(path, [this, path, speed_hz] { return platform_.OpenSpi(path, speed_hz); }));
}

std::unique_ptr<hal::I2cBus> ReopeningPlatform::OpenI2c(const std::string& path) {
  return std::make_unique<ReopeningI2c>(
      Add(path, [this, path] { return platform_.OpenI2c(path); }));
}

std::unique_ptr<hal::OutputLine> ReopeningPlatform::OpenLine(const hal::LineId& id) {
  return std::make_unique<ReopeningLine>(
      Add(id.chip + ":" + std::to_string(id.line), [this, id] { return platform_.OpenLine(id); }));
}

std::shared_ptr<void> ReopeningPlatform::Claim(const std::string& path, std::uint8_t address) {
  const std::scoped_lock lock(mutex_);
  if (const SlotPtr slot = Newest(path)) slot->Claim(address);
  return nullptr;
}

void ReopeningPlatform::RefuseNewMissingDevices() {
  const std::scoped_lock lock(mutex_);
  refuses_missing_ = true;
}

std::vector<std::string> ReopeningPlatform::Reopen() {
  const std::scoped_lock lock(mutex_);
  std::vector<std::string> problems;
  for (const auto& weak : slots_) {
    try {
      if (const SlotPtr slot = weak.lock(); slot && slot->away()) slot->Open();
    } catch (const std::runtime_error& error) {
      if (std::ranges::count(problems, error.what()) == 0) problems.emplace_back(error.what());
    }
  }
  return problems;
}

SlotPtr ReopeningPlatform::Add(const std::string& name, OpenDevice open) {
  const std::scoped_lock lock(mutex_);
  auto slot = std::make_shared<Slot>(*this, name, std::move(open));
  try {
    slot->Open();
  } catch (const hal::DeviceMissing&) {
    if (refuses_missing_ && !Newest(name)) throw;
  }
  std::erase_if(slots_, [](const auto& weak) { return weak.expired(); });
  slots_.push_back(slot);
  return slot;
}

SlotPtr ReopeningPlatform::Newest(const std::string& name) const {
  SlotPtr newest;
  for (const auto& weak : slots_) {
    if (SlotPtr slot = weak.lock(); slot && slot->name() == name) newest = std::move(slot);
  }
  return newest;
}

}  // namespace dotlight::output
