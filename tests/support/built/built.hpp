// Small programs for tests of what runs around the compiled code.
#pragma once

#include "model/symbols.hpp"
#include "plc/build.hpp"

namespace takt::test {

/// A project's layout, with a memory to read and write by name.
class Built {
public:
    /// `elements` go into `<project>`, and `declarations` into a source file. Throws the errors.
    explicit Built(const std::string& elements, const std::string& declarations = {},
                   BuildGoal goal = BuildGoal::check);

    /// As in "a=1 b.Q=TRUE".
    void set(const std::string& assignments);

    /// Gives "a=1 b.Q=0" for "a b.Q".
    std::string get(const std::string& names) const;

    std::shared_ptr<const Executable> executable;
    Symbols symbols;
    Bytes memory;
};

} // namespace takt::test
