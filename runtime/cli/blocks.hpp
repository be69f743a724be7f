// `takt blocks`: the block reference, in Markdown, made from the blocks' own declarations.
#pragma once

#include <string>

namespace takt::cli {

/// One block, the profile in a file, or for "" all that are built in.
int blocks_command(const std::string& type);

} // namespace takt::cli
