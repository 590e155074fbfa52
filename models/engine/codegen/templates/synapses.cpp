{# Takes the place of Brian2's template of this name. #}
{% extends 'common_synapses.cpp' %}
{% block maincode %}
    {% from 'batch.j2' import each_synapse %}
    const size_t _vectorisation_idx = -1;
    {{scalar_code|autoindent}}

    for(const SynapticPathway::Batch _batch : {{pathway.name}}.due())
        {{each_synapse(vector_code, variables)}}
{% endblock %}
