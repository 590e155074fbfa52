{# Takes the place of Brian2's template of this name. #}
{# USES_VARIABLES { N, _synaptic_pre, _synaptic_post } #}
{% extends 'common_synapses.cpp' %}
{% block maincode %}
    {% from 'batch.j2' import each_synapse %}
    {% set sums = get_array_name(_target_var) %}
    {% set lines = vector_code + [sums ~ '[' ~ get_array_name(_index_var) ~ '[_idx]] += _synaptic_var;'] %}
    const int _targets = {{constant_or_scalar(_target_size_name, variables[_target_size_name])}};
    for(int _target=0; _target<_targets; _target++)
        {{sums}}[_target + {{_target_start}}] = 0;

    const size_t _vectorisation_idx = -1;
    {{scalar_code|autoindent}}

    {% set targets = _synaptic_post ~ '[_idx]' %}
    {% set is_by_target = _index_var.name == '_synaptic_post' and sums ~ '[' not in vector_code|join %}
    {% if is_by_target %}
    // Sums by target stay in registers, eight cells' side by side.
    ByTarget* const _by_target = ByTarget::of({{_dynamic__synaptic_post}});
    if(_by_target && !_by_target->strips.empty())
    {
        for(const ByTarget::Strip _strip : _by_target->strips)
        {% for width in (8, 1) %}
            {{'if(_strip.width == 8)' if loop.first else 'else'}}
            {
                int32_t __cells[{{width}}];
                {{c_data_type(_target_var.dtype)}} __sums[{{width}}];
                for(int __lane=0; __lane<{{width}}; __lane++)
                    __sums[__lane] = {{sums}}[__cells[__lane] = _strip.cells[__lane]];
                for(size_t __first=_strip.first; __first<_strip.last; __first+={{width}})
                    for(int __lane=0; __lane<{{width}}; __lane++)
                    {
                        const size_t _idx = __first + __lane, _vectorisation_idx = _idx;
                        {{vector_code|join('\n')|replace(targets, '__cells[__lane]')|autoindent}}
                        __sums[__lane] += _synaptic_var;
                    }
                for(int __lane=0; __lane<{{width}}; __lane++)
                    {{sums}}[__cells[__lane]] = __sums[__lane];
            }
        {% endfor %}
        return;
    }
    {% endif %}

    // A stretch of synapses from one cell to consecutive ones needs no indices, so it vectorises.
    static std::vector<int> _ends;
    static int _searched = 0;
    for(; _searched<{{N}}; _searched++)
    {
        const int __n = _searched;
        if(__n && {{_synaptic_pre}}[__n] == {{_synaptic_pre}}[__n - 1] && {{_synaptic_post}}[__n] == {{_synaptic_post}}[__n - 1] + 1)
            _ends.back()++;
        else if(_ends.size() < 4 + __n / 24)
            _ends.push_back(__n + 1);
        else  // They are too short to gain by it.
            _searched = INT_MAX - 1;
    }
    int __first = 0;
    for(const int _last : _ends)
    {
        const int _source = {{_synaptic_pre}}[__first], _shift = {{_synaptic_post}}[__first] - __first;
        for(int _idx=__first; _idx<_last; _idx++)
        {
            const size_t _vectorisation_idx = _idx;
            {{lines|join('\n')|replace(_synaptic_pre ~ '[_idx]', '_source')
                              |replace(targets, '(_idx + _shift)')|autoindent}}
        }
        __first = _last;
    }
    {% if is_by_target %}
    if(_by_target)
        _by_target->saving += {{N}} - __first - 2 * _targets;  // Each target also costs something.
    {% endif %}
    const SynapticPathway::Batch _batch = {nullptr, __first, {{N}}};
    {{each_synapse(lines, variables)}}
{% endblock %}
