#include "server/sources/export_patch.h"

#include <array>

#include "server/common/api_error.h"
#include "server/fixtures/fixture.h"
#include "server/inputs/net/interfaces.h"

namespace dotlight::sources {
namespace {

struct NamedInput {
  std::string_view key;
  std::string_view name;
  const config::Input* input;
};

NamedInput ChooseInput(const config::Config& config, const v1::ExportPatchRequest& request) {
  const auto named = [](std::string_view key, std::string_view name, const auto& input) {
    return NamedInput{key, name, input ? &*input : nullptr};
  };
  std::vector<NamedInput> all{named("artnet", config::kArtNetName, config.artnet),
                              named("sacn", config::kSacnName, config.sacn)};
  const bool xlights = request.format() == v1::EXPORT_FORMAT_XLIGHTS;
  if (xlights) all.insert(all.begin(), named("ddp", config::kDdpName, config.ddp));
  for (const NamedInput& each : all) {
    if (each.input != nullptr && (request.input().empty() || request.input() == each.key))
      return each;
  }
  Refuse(ErrorCode::kFailedPrecondition, "this format needs one of the inputs {}artnet and sacn{}",
         xlights ? "ddp, " : "",
         request.input().empty()
             ? ", and none of them is configured"
             : ", and " + Quote(request.input()) + " is not one of them that is configured");
}

Ipv4Address ChooseAddress(const config::Config& config, const std::string& asked) {
  if (!asked.empty()) {
    const auto address = ParseAddress(asked);
    if (!address) Refuse("{} is not an IPv4 address, such as 192.168.1.20", Quote(asked));
    return *address;
  }
  if (config.listen != kAnyAddress) return config.listen;
  for (const inputs::Interface& each : inputs::ListInterfaces()) {
    if (each.connected && each.address.is_v4() && !IsLoopback(each.address.v4()))
      return each.address.v4();
  }
  return {127, 0, 0, 1};
}

}  // namespace

std::shared_ptr<const config::Config> WithRdmAddress(std::shared_ptr<const config::Config> config,
                                                     std::span<const inputs::InputStatus> inputs) {
  const auto& configured = config->artnet;
  for (const inputs::InputStatus& input : inputs) {
    if (!input.rdm || input.rdm->start_address == 0 || !configured) continue;
    config::ArtNetInput artnet = *configured;
    const auto index = artnet.RdmFixture();
    if (!index) continue;
    artnet.patches[*index].channel = input.rdm->start_address;
    artnet.patches[*index].channels_per_universe = config::kUniverseSize;
    auto moved = std::make_shared<config::Config>(*config);
    moved->artnet = std::move(artnet);
    return moved;
  }
  return config;
}

v1::ExportPatchResponse ExportPatch(const config::Config& config,
                                    const v1::ExportPatchRequest& request) {
  static constexpr std::array kExporters{fixtures::ExportQlcPlus, fixtures::ExportGdtf,
                                         fixtures::ExportXlights};
  v1::ExportPatchResponse response;
  if (request.format() < v1::EXPORT_FORMAT_QLCPLUS || request.format() > v1::EXPORT_FORMAT_XLIGHTS)
    Refuse("format must be one such as EXPORT_FORMAT_QLCPLUS");
  const auto [key, name, input] = ChooseInput(config, request);
  const auto rig =
      fixtures::MakeRig(config, name, *input, ChooseAddress(config, request.address()));
  auto [files, notes] = kExporters[static_cast<std::size_t>(request.format() - 1)](rig);
  for (fixtures::File& file : files) {
    v1::ExportedFile& entry = *response.add_files();
    entry.set_name(file.name);
    entry.set_data(std::move(file.bytes));
  }
  response.mutable_notes()->Add(notes.begin(), notes.end());
  return response;
}

}  // namespace dotlight::sources
