// Without exceptions, this may not compile.
#include <hyks.hpp>

unsigned port(hyks::Node root) { return root.get<std::uint16_t>("port").value_or(80); }
