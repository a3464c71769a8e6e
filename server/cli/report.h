#pragma once

#include "dotlight/v1/controller.pb.h"
#include "server/api/mdns/mdns.h"

/// Prints the output of the `dotlight` command.
namespace dotlight::cli {

void PrintStatus(const v1::GetStatusResponse& status);
/// Prints the daemons that were discovered. Throws `Failure` if there are none.
void PrintFound(const std::vector<api::DiscoveredDaemon>& daemons);
void PrintReload(const v1::ReloadConfigResponse& reload);
void PrintEvents(const v1::WatchStatusResponse& message);
void PrintScenes(const v1::GetScenesResponse& scenes, const v1::ListMediaResponse& library);
void PrintRegisters(const v1::ReadRegistersResponse& registers);
void PrintPatch(const v1::GetPatchResponse& patch);

/// Prints one line for each effect or, if `name` is given, that effect with its parameters. Returns
/// whether any effect was printed.
bool PrintEffects(const v1::ListEffectsResponse& list, const std::string& name);

/// Prints the results of a self-test. Returns whether every dot that is on was found healthy.
bool PrintSelfTest(const v1::GetSelfTestResponse& test);

}  // namespace dotlight::cli
