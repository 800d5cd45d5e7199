// Only compiled, by compilers.sh, which expects an error with the words of each comment.
#include <hyks.hpp>
#include <map>

struct WithInitialiser {
    int port = 80;
};

enum class WithoutWords { one };

void misuse(hyks::Config &config)
{
    (void)hyks::Node().get<int *>();                    // cannot read this type
    config.bind<WithInitialiser>({hyks_field()});       // binds a plain struct
    config.bind<WithInitialiser>();                     // a struct that has a function hyks_fields
    config.bind<std::map<std::string, WithoutWords>>(); // cannot bind this type
    config.bind<std::map<int, int>>();                  // whose keys are std::string
}
