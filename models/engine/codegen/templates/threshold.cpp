{# Takes the place of Brian2's template of this name. #}
{# USES_VARIABLES { N } #}
{% extends 'common_group.cpp' %}
{% block maincode %}
    {% set _eventspace = get_array_name(eventspace_variable) %}
    const int _vectorisation_idx = -1;
    {{scalar_code|autoindent}}

    // Spikes are rare, so a loop that can be vectorised first notes a bit for each of 64 cells.
    {% set draws = draws_of(vector_code, variables, '_place') %}
    long _count = 0;
    for(size_t _first=0; _first<N; _first+=64)
    {
        const size_t _size = N - _first < 64 ? N - _first : 64;
        uint64_t _crossed = 0;
        {{draws.ahead|autoindent}}
        for(size_t _place=0; _place<_size; _place++)
        {
            const size_t _idx = _first + _place, _vectorisation_idx = _idx;
            {# A flag as wide as a double spares the compiler packing it into bytes. #}
            {{draws.code|replace('char _cond;', 'int64_t _cond;')|replace(' && true;', ';')|autoindent}}
            _crossed |= uint64_t(_cond != 0) << _place;
        }
        for(; _crossed; _crossed &= _crossed - 1)
        {
            const size_t _idx = _first + __builtin_ctzll(_crossed);
            {{_eventspace}}[_count++] = _idx;
            {% if _uses_refractory %}
            {{not_refractory}}[_idx] = false;
            {{lastspike}}[_idx] = {{t}};
            {% endif %}
        }
    }
    {{_eventspace}}[N] = _count;
{% endblock %}

{% block after_code %}
{{get_array_name(eventspace_variable)}}[N] = 0;
{% endblock %}
