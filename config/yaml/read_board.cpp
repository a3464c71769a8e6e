#include "config/yaml/read_board.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <utility>

#include "base/text.h"
#include "config/animation.h"
#include "config/wire_time.h"
#include "config/yaml/read_chip.h"

namespace dotlight::config {
namespace {

using hal::BusType;

/// The speed at which Linux runs I²C by default.
constexpr std::uint32_t kDefaultI2cHz = 100'000;
constexpr std::uint32_t kMinSpeedHz = 10'000;
/// One I²C bus has addresses for four chips of each family.
constexpr std::size_t kMaxI2cChips = 8;
/// Above this share of the frame period, the kernel's own time for each transfer may not fit.
constexpr double kBusLoadWarning = 0.9;

/// Returns "spi0" for /dev/spidev0.1, or an empty string if the node's name is not of that form.
std::string SpiController(const std::string& device) {
  const std::string stem = std::filesystem::path(device).stem();
  return stem.starts_with("spidev") ? "spi" + stem.substr(6) : "";
}

class BoardReader {
 public:
  BoardReader(const YamlMapping& root, const I2cSpeedProbe& probe, NamedFiles& files,
              Config& config)
      : probe_(probe), files_(files), config_(config), layout_reader_(root, files) {}

  void Read(const YamlMapping& root) {
    const YamlValue canvas = root["canvas"];
    const YamlMapping size = canvas.Keys({"width", "height"});
    const auto width = size.Required("width").Integer<std::size_t>(1, kMaxCanvasPixels);
    const auto height = size.Required("height").Integer<std::size_t>(1, kMaxCanvasPixels);
    if (width && height && CheckCanvasSize(canvas, {*width, *height}))
      fixed_canvas_ = {*width, *height};
    if (!fixed_canvas_) extent_ = layout_reader_.size();

    // The dashboard's set-up guide starts from a board with no chips.
    if (config_.api.editable && (!root["buses"] || root["buses"].is_empty_list())) {
      extent_ = {std::max<std::size_t>(extent_.width, 1), std::max<std::size_t>(extent_.height, 1)};
    } else {
      for (const YamlValue& bus : root.Required("buses").List(kMaxBuses)) ReadBus(bus);
    }
    layout_reader_.Finish();
    config_.canvas = fixed_canvas_.value_or(extent_);
    const YamlMapping power = root["power"].Keys({"budget_ma", "supply_v"});
    ReadPower(power["budget_ma"]);
    config_.supply_v = power["supply_v"].Number(1, 60).value_or(0);
  }

 private:
  void ReadPower(const YamlValue& budget) {
    config_.budget_ma = ReadBudget(budget);
    double at_start = 0;
    double at_exit = 0;
    for (const Chip* chip : config_.chips()) {
      at_start += chip->settings->AnimationMilliamps();
      at_exit += chip->on_exit->AnimationMilliamps();
    }
    budget.Try([&] { CheckAnimationsFit(std::max(at_start, at_exit), config_.budget_ma); });
  }

  void ReadBus(const YamlValue& value) {
    const YamlMapping section = value.Keys({"type", "device", "speed_hz", "broadcast", "chips"});
    const auto type = section.Required("type", "spi or i2c").Choice({"spi", "i2c"});
    if (!type) return;

    Bus& bus = config_.buses.emplace_back();
    bus.type = *type == 0 ? BusType::kSpi : BusType::kI2c;
    if (bus.type == BusType::kI2c) {
      bus.device = ReadDevice(section.Required("device", "such as /dev/i2c-1"));
      bus.name = std::filesystem::path(bus.device).filename();
    } else if (const YamlValue device = section["device"]) {
      device.Error("on SPI each chip has its own 'device'; move this line to the chip");
    }
    const bool speed_known = ReadSpeed(section["speed_hz"], bus);

    const auto chips =
        section.Required("chips").List(bus.type == BusType::kI2c ? kMaxI2cChips : kMaxChips);
    for (const YamlValue& chip : chips) {
      if (++chip_count_ <= kMaxChips) {
        AddChip(chip, bus);
      } else if (chip_count_ == kMaxChips + 1) {
        chip.Error(fmt::format("there are more than {} chips, which is the limit", kMaxChips));
      }
    }
    if (bus.type == BusType::kSpi) NameSpiBus(value, bus);
    ReadBroadcast(section["broadcast"], bus);
    if (speed_known) CheckWireTime(value, bus);
  }

  // Broadcast is off by default. Only the user knows whether another device, such as the EEPROM of
  // a clock module, listens at the broadcast addresses.
  static void ReadBroadcast(const YamlValue& value, Bus& bus) {
    if (bus.type == BusType::kSpi) {
      if (value) value.Error("only an I2C bus has 'broadcast'");
      return;
    }
    const auto lp586x_count = std::ranges::count_if(
        bus.chips, [](const Chip& chip) { return chip.settings.lp586x() != nullptr; });
    bus.broadcast = value.Flag().value_or(false) && lp586x_count > 1;
  }

  std::string ReadDevice(const YamlValue& value) {
    const auto text = value.Text();
    if (!text) return {};
    std::string path = std::filesystem::path(*text).lexically_normal();
    CheckUnique(value, "device " + Quote(path));
    return path;
  }

  /// Sets the bus's speed. Returns false if the stated speed is invalid and a default replaces it.
  bool ReadSpeed(const YamlValue& value, Bus& bus) const {
    const std::uint32_t max = MaxSpeed(bus.type);
    const auto stated = value.Integer(
        kMinSpeedHz, max, fmt::format("it is in hertz, and the chips take {}", FormatSpeed(max)));
    const auto kernel = bus.device.empty() || !probe_ ? std::nullopt : probe_(bus.device);
    if (kernel > max) {
      value.Error(fmt::format("the kernel runs {} at {}, but the chips take at most {}", bus.name,
                              FormatSpeed(kernel.value_or(0)), FormatSpeed(max)));
    } else if (kernel && stated && kernel != stated) {
      value.Warn(fmt::format(
          "the kernel runs {} at {}, and that is what counts; to change it on a Raspberry Pi, add "
          "'dtparam=i2c_arm_baudrate={}' to /boot/firmware/config.txt and reboot",
          bus.name, FormatSpeed(*kernel), *stated));
    }
    bus.speed_hz =
        kernel.value_or(stated.value_or(bus.type == BusType::kSpi ? max : kDefaultI2cHz));
    return kernel || stated || !value;
  }

  void AddChip(const YamlValue& value, Bus& bus) {
    const YamlMapping section = ChipKeys(value);
    const std::string name = section["name"].Text().value_or(fmt::format("chip{}", chip_count_));
    std::optional<Chip> read = ReadChip(section, name, config_, layout_reader_, files_);
    const bool known = read.has_value();
    Chip chip = std::move(read).value_or(Chip());

    CheckUnique(section["name"], "the name " + Quote(name));
    if (bus.type == BusType::kSpi) {
      chip.device = ReadDevice(section.Required("device", "such as /dev/spidev0.0"));
      if (section["address"]) section["address"].Error("a chip on SPI has no 'address'");
      if (chip.settings.lp581x()) section["part"].Error("an LP581x has only I2C, not SPI");
    } else {
      if (known) ReadAddress(section, bus, chip);
      if (section["device"]) section["device"].Error("on I2C the 'device' belongs to the bus");
    }
    if (!known) return;

    CheckPlacement(section["layout"], chip);
    bus.chips.push_back(std::move(chip));
  }

  void ReadAddress(const YamlMapping& section, const Bus& bus, Chip& chip) {
    const YamlValue value = section["address"];
    if (chip.settings.lp581x()) {
      if (value) value.Error("an LP581x has no 'address': the letter of its 'part' sets that");
      CheckUnique(section["part"], fmt::format("the address of variant {} on {}",
                                               chip.settings->part_name.back(), Quote(bus.device)));
    } else {
      const auto address = value.Integer(
          0U, 3U, "give the ADDR pins: 0, 1, 2 and 3 answer at 0x40, 0x44, 0x48 and 0x4C");
      if (value && !address) return;
      chip.address = address.value_or(0);
      CheckUnique(value, fmt::format("address {} on {}", chip.address, Quote(bus.device)));
    }

    const auto clash = [](const Chip& addressed, const Chip& listener) {
      return addressed.i2c_address() == hal::lp586x::kBroadcastAddress &&
             listener.settings.lp586x();
    };
    for (const Chip& other : bus.chips) {
      if (!clash(chip, other) && !clash(other, chip)) continue;
      section["part"].Error(fmt::format(
          "{} ({}) and {} ({}) cannot share a bus: variant B answers at 0x54 to 0x57, the LP586x's "
          "broadcast addresses, so what is sent to it would land in every LP586x too; use variant "
          "A, C or D, or another bus",
          Quote(chip.name), chip.settings->part_name, Quote(other.name),
          other.settings->part_name));
      break;
    }
  }

  /// Names an SPI bus after its controller, and warns if two buses have the same controller. They
  /// share its wires, but wire time is checked for each bus separately.
  void NameSpiBus(const YamlValue& value, Bus& bus) {
    if (!bus.chips.empty()) bus.name = SpiController(bus.chips.front().device);
    if (bus.name.empty()) bus.name = fmt::format("bus{}", config_.buses.size());
    if (const auto [first, added] = first_uses_.emplace(bus.name, value.line()); !added) {
      value.Warn(fmt::format(
          "this bus and the one on line {} share the wires of {} and will take turns; list their "
          "chips under one bus to have the frame time checked",
          first->second, bus.name));
    }
  }

  void CheckPlacement(const YamlValue& layout, const Chip& chip) {
    effects::Size needed = extent_;
    std::string overlapped;
    for (const Pixel& pixel : chip.pixels) {
      needed.width = std::max(needed.width, pixel.x + 1);
      needed.height = std::max(needed.height, pixel.y + 1);
      const auto [owner, added] = pixel_owners_.emplace(std::pair(pixel.x, pixel.y), chip.name);
      if (!added && !layout_reader_.PlacedByFile(chip.name)) overlapped = owner->second;
    }
    if (!overlapped.empty()) {
      layout.Warn(fmt::format("{} overlaps {} on the canvas, so they show the same pixels there",
                              Quote(chip.name), Quote(overlapped)));
    }
    if (!fixed_canvas_) {
      if (CheckCanvasSize(layout, needed)) extent_ = needed;
    } else if (needed.width > fixed_canvas_->width || needed.height > fixed_canvas_->height) {
      layout.Error(fmt::format("{} needs a canvas of {} by {}, but 'canvas' is {} by {}",
                               Quote(chip.name), needed.width, needed.height, fixed_canvas_->width,
                               fixed_canvas_->height));
    }
  }

  static bool CheckCanvasSize(const YamlValue& value, effects::Size canvas) {
    if (canvas.width <= kMaxCanvasPixels / std::max<std::size_t>(canvas.height, 1)) return true;
    value.Error(fmt::format("this makes the canvas {} by {}; the limit is {} pixels", canvas.width,
                            canvas.height, kMaxCanvasPixels));
    return false;
  }

  void CheckWireTime(const YamlValue& value, const Bus& bus) const {
    const double share = FrameShare(config_, bus);
    if (share > 1) {
      value.Error(ExplainOverload(config_, bus));
    } else if (share > kBusLoadWarning) {
      value.Warn(fmt::format("a full frame on {} takes {:.0f}% of the frame time; some may be late",
                             bus.name, 100 * share));
    }
  }

  /// Records that `what` is in use, and reports an error if an earlier line already uses it.
  void CheckUnique(const YamlValue& value, const std::string& what) {
    if (const auto [first, added] = first_uses_.emplace(what, value.line()); !added) {
      value.Error(fmt::format("{} is already used on line {}", what, first->second));
    }
  }

  const I2cSpeedProbe& probe_;
  NamedFiles& files_;
  Config& config_;
  LayoutReader layout_reader_;
  std::size_t chip_count_ = 0;
  std::optional<effects::Size> fixed_canvas_;
  /// The size that the chips read so far need. It is not updated for a fixed canvas.
  effects::Size extent_;
  /// The line that first uses each name, device and address.
  std::map<std::string, int> first_uses_;
  /// The name of the first chip that has a pixel at each position.
  std::map<std::pair<std::size_t, std::size_t>, std::string> pixel_owners_;
};

}  // namespace

void ReadBoard(const YamlMapping& root, const I2cSpeedProbe& probe, NamedFiles& files,
               Config& config) {
  BoardReader(root, probe, files, config).Read(root);
}

}  // namespace dotlight::config
