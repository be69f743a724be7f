// What became of a program's variables in a reload or a restart, in the fewest names: a new timer
// is `Delay`, not each of its members. It is plain data.
#pragma once

#include "retain/state_layout.hpp"

namespace takt {

struct CarryReport {
    using Names = std::vector<std::string>;

    Names kept;
    Names added;
    Names reset;   ///< Their type has changed, so they start afresh.
    Names retyped; ///< Their type has changed, but the bits at their address stay.
    Names removed;
};

/// "a, b, c and 12 more"
std::string abbreviated_list(const CarryReport::Names& names);

/// Collects the fate of single variables. The paths must outlive it.
class CarryTally {
public:
    enum class Outcome { kept, fresh, retyped };

    void existed(std::string_view path);
    void exists(std::string_view path, Outcome outcome);

    CarryReport report() const;

private:
    std::vector<std::string_view> before_;
    std::vector<std::pair<std::string_view, Outcome>> after_;
};

} // namespace takt
