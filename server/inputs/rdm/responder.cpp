#include "server/inputs/rdm/responder.h"

#include <algorithm>
#include <array>
#include <random>
#include <utility>

#include "config/inputs.h"

namespace dotlight::inputs::rdm {
namespace {

constexpr unsigned kStatusMessages = 0x0030;
constexpr unsigned kStatusIdDescription = 0x0031;
constexpr unsigned kSupportedParameters = 0x0050;
constexpr unsigned kDeviceInfo = 0x0060;
constexpr unsigned kModelDescription = 0x0080;
constexpr unsigned kManufacturerLabel = 0x0081;
constexpr unsigned kDeviceLabel = 0x0082;
constexpr unsigned kSoftwareVersion = 0x00C0;
constexpr unsigned kStartAddress = 0x00F0;
constexpr unsigned kSensorDefinition = 0x0200;
constexpr unsigned kSensorValue = 0x0201;
constexpr unsigned kIdentify = 0x1000;
constexpr unsigned kSelfTest = 0x1020;
constexpr unsigned kSelfTestDescription = 0x1021;

constexpr std::size_t kMaxText = 32;
constexpr std::size_t kFootprint = config::Patch::kControlChannels;
/// This stands for all sensors, or all self-tests.
constexpr unsigned kAll = 0xFF;

struct Parameter {
  unsigned id;
  bool required;  ///< A required parameter is left out of the list of supported ones.
  std::size_t get_size;
  std::optional<std::size_t> set_size{};  ///< It is unset if the parameter cannot be set.
};
constexpr auto kParameters = std::to_array<Parameter>({
    {kStatusMessages, false, 1},
    {kStatusIdDescription, false, 2},
    {kSupportedParameters, true, 0},
    {kDeviceInfo, true, 0},
    {kModelDescription, false, 0},
    {kManufacturerLabel, false, 0},
    {kDeviceLabel, false, 0, kMaxText},
    {kSoftwareVersion, true, 0},
    {kStartAddress, true, 0, 2},
    {kSensorDefinition, false, 1},
    {kSensorValue, false, 1, 1},
    {kIdentify, true, 0, 1},
    {kSelfTest, false, 0, 1},
    {kSelfTestDescription, false, 1},
});

Data Text(std::string_view text) {
  text = text.substr(0, kMaxText);
  return {text.begin(), text.end()};
}

Data Number(std::size_t value, std::size_t size) {
  Data data;
  AppendBigEndian(data, value, size);
  return data;
}

Data Flag(bool value) { return Number(value ? 1 : 0, 1); }

Data OptionalParameters() {
  Data data;
  for (const Parameter& parameter : kParameters) {
    if (!parameter.required) AppendBigEndian(data, parameter.id, 2);
  }
  return data;
}

}  // namespace

Responder::Responder(Settings& settings, std::string name, unsigned address, const Channels& taken)
    : settings_(settings), name_(std::move(name)), configured_address_(address), taken_(taken) {
  if (settings.device_id != 0 && !uid().broadcast()) return;
  std::random_device random;
  settings.device_id = std::uniform_int_distribution<std::uint32_t>(1, UINT32_MAX - 1)(random);
}

std::optional<Data> Responder::Handle(const Request& request) {
  const bool broadcast = request.destination.broadcast();
  if (!request.destination.Reaches(uid()) || (broadcast && !request.set)) return std::nullopt;
  const Answer answer = Dispatch(request);
  return broadcast ? std::nullopt : std::optional(EncodeResponse(request, answer));
}

unsigned Responder::start_address() const {
  const unsigned set = settings_.start_address;
  const bool holds =
      configured_address_ != 0 && settings_.configured_address == configured_address_ && Fits(set);
  return holds ? set : configured_address_;
}

bool Responder::Fits(unsigned address) const {
  if (address == 0 || address > config::kUniverseSize + 1 - kFootprint) return false;
  return address == configured_address_ ||
         (taken_ >> (address - 1) & Channels((1U << kFootprint) - 1)).none();
}

Answer Responder::Dispatch(const Request& request) {
  constexpr unsigned kAllSubDevices = 0xFFFF;
  if (request.sub_device != 0 && (request.sub_device != kAllSubDevices || !request.set))
    return Nack::kNoSuchSubDevice;
  const auto* parameter = std::ranges::find(kParameters, request.parameter, &Parameter::id);
  if (parameter == kParameters.end() || (parameter->id == kStartAddress && start_address() == 0))
    return Nack::kUnknownParameter;
  const auto size = request.set ? parameter->set_size : parameter->get_size;
  if (!size) return Nack::kWrongCommandClass;
  const std::size_t given = request.data.size();
  if (size == kMaxText ? given > kMaxText : given != size) return Nack::kWrongLength;
  const unsigned number = ReadBigEndian(request.data, 0, std::min<std::size_t>(given, 2));
  return request.set ? Set(parameter->id, number, request.data) : Get(parameter->id, number);
}

Answer Responder::Get(unsigned parameter, unsigned argument) {
  switch (parameter) {
    case kStatusMessages:
      return report.StatusMessages(argument);
    case kStatusIdDescription:
      return HealthReport::StatusIdDescription(argument);
    case kSupportedParameters:
      return OptionalParameters();
    case kDeviceInfo:
      return DeviceInfo();
    case kModelDescription:
      return Text("LED matrix");
    case kManufacturerLabel:
      return Text("Dotlight");
    case kDeviceLabel:
      return Text(settings_.label.value_or(name_));
    case kSoftwareVersion:
      return Text(DOTLIGHT_VERSION);
    case kStartAddress:
      return Number(start_address(), 2);
    case kSensorDefinition:
      return HealthReport::SensorDefinition(argument);
    case kSensorValue:
      return report.SensorValue(argument);
    case kIdentify:
      return Flag(identifying);
    case kSelfTest:
      return Flag(self_test == SelfTestCommand::kNone ? report.health.self_test_running
                                                      : self_test == SelfTestCommand::kStart);
    case kSelfTestDescription:
      return argument == 1 ? Answer(Text("\1Test every LED")) : Nack::kOutOfRange;
    default:
      return Nack::kUnknownParameter;
  }
}

Answer Responder::Set(unsigned parameter, unsigned value, Bytes data) {
  switch (parameter) {
    case kDeviceLabel:
      settings_.label = ToAscii(ReadTextField(data, 0, data.size()));
      return Data();
    case kStartAddress:
      if (!Fits(value)) return Nack::kOutOfRange;
      settings_.start_address = value;
      settings_.configured_address = configured_address_;
      return Data();
    case kSensorValue:
      // A SET resets what a sensor has recorded, and these record nothing.
      return value == kAll ? Data{kAll, 0, 0, 0, 0, 0, 0, 0, 0} : report.SensorValue(value);
    case kIdentify:
      if (value > 1) return Nack::kOutOfRange;
      identifying = value == 1;
      return Data();
    case kSelfTest:
      if (value > 1 && value != kAll) return Nack::kOutOfRange;
      self_test = value == 0 ? SelfTestCommand::kStop : SelfTestCommand::kStart;
      return Data();
    default:
      return Nack::kWrongCommandClass;
  }
}

Data Responder::DeviceInfo() const {
  const unsigned address = start_address();
  Data data{1, 0, 0, 1, 1, 1};  // Protocol 1.0, model 1, and the category "fixed fixture".
  AppendBigEndian(data, DOTLIGHT_VERSION_NUMBER, 4);
  AppendBigEndian(data, address == 0 ? 0 : kFootprint, 2);
  AppendBigEndian(data, 0x0101, 2);  // Personality 1 of 1.
  AppendBigEndian(data, address == 0 ? 0xFFFF : address, 2);
  AppendBigEndian(data, 0, 2);  // There are no sub-devices.
  AppendBigEndian(data, HealthReport::kSensorCount, 1);
  return data;
}

}  // namespace dotlight::inputs::rdm
