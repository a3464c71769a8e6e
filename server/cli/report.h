#pragma once

#include "dotlight/v1/controller.pb.h"
#include "server/api/mdns/mdns.h"

/// Prints the output of the `dotlight` command.
namespace dotlight::cli {

void PrintStatus(const v1::GetStatusResponse& status);
/// Prints the daemons that were discovered. Throws `Failure` if there are none.
void PrintFound(const std::vector<api::DiscoveredDaemon>& daemons, bool json);
void PrintReload(const v1::ReloadConfigResponse& reload);
void PrintEvents(const v1::WatchStatusResponse& message);
void PrintScenes(const v1::GetScenesResponse& scenes, const v1::ListMediaResponse& library);
void PrintSchedule(const v1::GetScenesResponse& scenes);
void PrintRegisters(const v1::ReadRegistersResponse& registers);
void PrintPatch(const v1::GetPatchResponse& patch);

void PrintEffects(const v1::ListEffectsResponse& list, bool with_parameters);
void PrintSelfTest(const v1::GetSelfTestResponse& test);

/// Returns whether a self-test has found every dot that is on to be healthy.
bool AllHealthy(const v1::GetSelfTestResponse& test);

}  // namespace dotlight::cli
