sonde_add_experiment(sonde-ps-bax LIBRARIES sonde::bax sonde::problems sonde::study)
