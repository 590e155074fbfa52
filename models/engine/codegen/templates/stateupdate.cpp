{# Takes the place of Brian2's template of this name. #}
{# USES_VARIABLES { N } #}
{# ALLOWS_SCALAR_WRITE #}
{% extends 'common_group.cpp' %}
{% block maincode %}
    const size_t _vectorisation_idx = -1;
    {{scalar_code|autoindent}}

    const int _N = {{constant_or_scalar('N', variables['N'])}};
    const int _first = 0, _last = _N;
    {% set code = vector_code if vector_code is string else vector_code|join('\n') %}
    {% set flags = get_array_name(variables['not_refractory']) if 'not_refractory' in variables %}
    {% set widen = flags and flags ~ '[_idx] = ' in code
                   and ['exp(', 'expm1(', 'exprel(', 'h(', 'log'] | select('in', code) | list %}
    {% if widen %}
    // One array of bytes would make the compiler unroll this long loop eightfold to fill a vector.
    static thread_local std::vector<int64_t> __wide_flags;
    __wide_flags.resize(_N);
    int64_t* __restrict __flags = __wide_flags.data();
    for(int _idx=_first; _idx<_last; _idx++)
        __flags[_idx] = {{flags}}[_idx];
    {# Whole names only, as a user's variable may start like the flag. #}
    {% set code = code|replace(flags ~ '[', '__flags[')
                      |replace('char not_refractory;', 'int64_t not_refractory;')
                      |replace('char not_refractory =', 'int64_t not_refractory =') %}
    {% endif %}
    {% set draws = draws_of(code, variables, '(_idx - __start)') %}
    for(int __start=_first, _size; __start<_last; __start+=_size)
    {
        _size = {{'std::min(_last - __start, 512)' if draws.ahead else '_last - __start'}};
        {{draws.ahead|autoindent}}
        {# By default Clang gives up on a loop that has more than a few arrays. #}
        #pragma clang loop vectorize(enable)
        for(int _idx=__start; _idx<__start + _size; _idx++)
        {
            const size_t _vectorisation_idx = _idx;
            {{draws.code|autoindent}}
        }
    }
    {% if widen %}
    for(int _idx=_first; _idx<_last; _idx++)
        {{flags}}[_idx] = __flags[_idx];
    {% endif %}
{% endblock %}
