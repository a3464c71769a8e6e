#pragma once

#include <filesystem>
#include <string>

#include "server/cli/client.h"

/// Copies files to and from the daemon.
namespace dotlight::cli {

/// Adds a picture, a show or a script to the library, under `name` if that is not empty.
void Upload(Client& client, const std::filesystem::path& file, const std::string& name);

void Backup(Client& client, const std::filesystem::path& file, bool without_media);
void Restore(Client& client, const std::filesystem::path& file, bool without_config);

/// Writes the files that describe the patch into `folder`. Unless `replace` is set, it writes
/// nothing if one of them is there already.
void Export(Client& client, const v1::ExportPatchRequest& request,
            const std::filesystem::path& folder, bool replace);

}  // namespace dotlight::cli
