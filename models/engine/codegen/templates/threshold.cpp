{# Takes the place of Brian2's template of this name. #}
{# USES_VARIABLES { N } #}
{% extends 'common_group.cpp' %}
{% block maincode %}
    {% set _eventspace = get_array_name(eventspace_variable) %}
    const int _vectorisation_idx = -1;
    {{scalar_code|autoindent}}

    // Spikes are rare, so a loop that can be vectorised first tests a whole block of cells.
    {% set draws = draws_of(vector_code, variables, '_place') %}
    long _count = 0;
    for(size_t _first=0; _first<N; _first+=32)
    {
        const size_t _size = N - _first < 32 ? N - _first : 32;
        int64_t _crossed[32], _any = 0;
        {{draws.ahead|autoindent}}
        for(size_t _place=0; _place<_size; _place++)
        {
            const size_t _idx = _first + _place, _vectorisation_idx = _idx;
            {{draws.code|autoindent}}
            _any |= _crossed[_place] = bool(_cond);
        }
        for(size_t _place=0; _any && _place<_size; _place++)
            if(_crossed[_place])
            {
                const size_t _idx = _first + _place;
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
