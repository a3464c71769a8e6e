#include "server/sources/artnet_store.h"

#include "dotlight/v1/state.pb.h"

namespace dotlight::sources {
namespace {

namespace artnet = inputs::artnet;

constexpr const char* kFile = "artnet.json";
constexpr unsigned kVersion = 1;

// The file numbers the failsafe modes from 1, in Art-Net's order.
artnet::RemoteSettings FromState(const v1::ArtNetState& state) {
  artnet::RemoteSettings remote{state.short_name(), state.long_name(), {}, {}, {}};
  const v1::RdmState& rdm = state.rdm();
  remote.rdm = {rdm.device_id(), {}, rdm.start_address(), rdm.configured_address()};
  if (rdm.has_label()) remote.rdm.label = rdm.label().value();
  for (const auto& entry : state.ltp()) remote.ltp[entry.first] = entry.second;
  if (state.failsafe() >= v1::FAILSAFE_HOLD && state.failsafe() <= v1::FAILSAFE_SCENE) {
    remote.failsafe = static_cast<artnet::Failsafe>(state.failsafe() - 1);
  }
  return remote;
}

v1::ArtNetState ToState(const artnet::RemoteSettings& remote) {
  v1::ArtNetState state;
  state.set_version(kVersion);
  state.set_short_name(remote.short_name);
  state.set_long_name(remote.long_name);
  for (const auto& [universe, ltp] : remote.ltp) (*state.mutable_ltp())[universe] = ltp;
  if (remote.failsafe)
    state.set_failsafe(static_cast<v1::Failsafe>(static_cast<int>(*remote.failsafe) + 1));
  if (remote.rdm.device_id == 0) return state;
  v1::RdmState& rdm = *state.mutable_rdm();
  rdm.set_device_id(remote.rdm.device_id);
  if (const auto& label = remote.rdm.label) rdm.mutable_label()->set_value(*label);
  rdm.set_start_address(remote.rdm.start_address);
  rdm.set_configured_address(remote.rdm.configured_address);
  return state;
}

}  // namespace

inputs::ArtNetStore OpenArtNetStore(const config::Config& config, const StateFolder& folder) {
  v1::ArtNetState state;
  if (config.artnet && (config.artnet->programmable || config.artnet->rdm))
    folder.Load(kFile, kVersion, state);
  return {FromState(state), [&folder](const artnet::RemoteSettings& remote) {
            return !folder.Save(kFile, ToState(remote));
          }};
}

}  // namespace dotlight::sources
