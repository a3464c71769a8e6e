#include "server/chips/driven_chips.h"

#include <cstdlib>

namespace dotlight::chips {
namespace {

constexpr const char* kDrivenFile = "driven.json";
constexpr unsigned kDrivenVersion = 1;

void DescribeLine(const hal::LineId& id, v1::GpioLine& line) {
  line.set_chip(id.chip);
  line.set_line(id.line);
}

}  // namespace

v1::DrivenChips DrivenBy(const config::Config& config) {
  v1::DrivenChips driven;
  driven.set_version(kDrivenVersion);
  if (config.vsync) DescribeLine(*config.vsync, *driven.mutable_vsync());
  if (config.enable) DescribeLine(*config.enable, *driven.mutable_enable());
  for (const config::Bus& bus : config.buses) {
    for (const config::Chip& chip : bus.chips) {
      v1::DrivenChip& entry = *driven.add_chips();
      entry.set_part(std::string(chip.settings->part_name));
      entry.set_i2c(bus.type == hal::BusType::kI2c);
      entry.set_device(bus.Node(chip));
      entry.set_speed_hz(bus.speed_hz);
      entry.set_address(chip.address);
    }
  }
  return driven;
}

DrivenChipsFile::DrivenChipsFile() {
  const char* folder = std::getenv("RUNTIME_DIRECTORY");
  if (folder != nullptr && *folder != 0) folder_.emplace(folder);
}

DrivenChipsFile::~DrivenChipsFile() {
  std::error_code ignored;
  if (folder_ && written_) std::filesystem::remove(folder_->path() / kDrivenFile, ignored);
}

void DrivenChipsFile::Write(const config::Config& config) {
  if (folder_ && !folder_->Save(kDrivenFile, DrivenBy(config))) written_ = true;
}

std::optional<v1::DrivenChips> DrivenChipsFile::Read() const {
  v1::DrivenChips driven;
  if (folder_ && folder_->Load(kDrivenFile, kDrivenVersion, driven)) return driven;
  return std::nullopt;
}

}  // namespace dotlight::chips
