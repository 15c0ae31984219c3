"""The country's 14 departments and 262 districts, each with the code of its municipality.

A department's code (CAT-012) and a district's (CAT-008) are their positions, counted from 1.
"""

DEPARTMENTS = {
    "Ahuachapán": """
        14 Ahuachapán, 14 Apaneca, 13 Atiquizaya, 14 Concepción de Ataco, 13 El Refugio,
        15 Guaymango, 15 Jujutla, 15 San Francisco Menéndez, 13 San Lorenzo,
        15 San Pedro Puxtla, 14 Tacuba, 13 Turín
    """,
    "Santa Ana": """
        17 Candelaria de la Frontera, 16 Coatepeque, 17 Chalchuapa, 16 El Congo, 17 El Porvenir,
        14 Masahuat, 14 Metapán, 17 San Antonio Pajonal, 17 San Sebastián Salitrillo,
        15 Santa Ana, 14 Santa Rosa Guachipilín, 17 Santiago de la Frontera, 14 Texistepeque
    """,
    "Sonsonate": """
        20 Acajutla, 19 Armenia, 19 Caluco, 19 Cuisnahuat, 19 Santa Isabel Ishuatán, 19 Izalco,
        17 Juayúa, 17 Nahuizalco, 18 Nahulingo, 17 Salcoatitán, 18 San Antonio del Monte,
        19 San Julián, 17 Santa Catarina Masahuat, 18 Santo Domingo de Guzmán, 18 Sonsonate,
        18 Sonzacate
    """,
    "Chalatenango": """
        35 Agua Caliente, 36 Arcatao, 36 Azacualpa, 34 Citalá, 36 Comalapa,
        36 Concepción Quezaltepeque, 36 Chalatenango, 35 Dulce Nombre de María, 36 El Carrizal,
        35 El Paraíso, 36 La Laguna, 34 La Palma, 35 La Reina, 36 Las Vueltas,
        36 Nombre de Jesús, 35 Nueva Concepción, 36 Nueva Trinidad, 36 Ojos de Agua,
        36 Potonico, 36 San Antonio de la Cruz, 36 San Antonio Los Ranchos, 35 San Fernando,
        36 San Francisco Lempa, 35 San Francisco Morazán, 34 San Ignacio,
        36 San Isidro Labrador, 36 San José Cancasque, 36 San José Las Flores,
        36 San Luis del Carmen, 36 San Miguel de Mercedes, 35 San Rafael, 35 Santa Rita,
        35 Tejutla
    """,
    "La Libertad": """
        26 Antiguo Cuscatlán, 24 Ciudad Arce, 25 Colón, 28 Comasagua, 27 Chiltiupán,
        26 Huizúcar, 25 Jayaque, 27 Jicalapa, 27 La Libertad, 26 Nuevo Cuscatlán,
        28 Santa Tecla, 23 Quezaltepeque, 25 Sacacoyo, 26 San José Villanueva,
        24 San Juan Opico, 23 San Matías, 23 San Pablo Tacachico, 27 Tamanique, 25 Talnique,
        27 Teotepeque, 25 Tepecoyo, 26 Zaragoza
    """,
    "San Salvador": """
        20 Aguilares, 21 Apopa, 23 Ayutuxtepeque, 23 Cuscatancingo, 20 El Paisnal, 20 Guazapa,
        22 Ilopango, 23 Mejicanos, 21 Nejapa, 24 Panchimalco, 24 Rosario de Mora, 24 San Marcos,
        22 San Martín, 23 San Salvador, 24 Santiago Texacuangos, 24 Santo Tomás, 22 Soyapango,
        22 Tonacatepeque, 23 Ciudad Delgado
    """,
    "Cuscatlán": """
        18 Candelaria, 18 Cojutepeque, 18 El Carmen, 18 El Rosario, 18 Monte San Juan,
        17 Oratorio de Concepción, 17 San Bartolomé Perulapía, 18 San Cristóbal,
        17 San José Guayabal, 17 San Pedro Perulapán, 18 San Rafael Cedros, 18 San Ramón,
        18 Santa Cruz Analquito, 18 Santa Cruz Michapa, 17 Suchitoto, 18 Tenancingo
    """,
    "La Paz": """
        23 Cuyultitán, 24 El Rosario, 24 Jerusalén, 24 Mercedes La Ceiba, 23 Olocuilta,
        24 Paraíso de Osorio, 24 San Antonio Masahuat, 24 San Emigdio,
        23 San Francisco Chinameca, 25 San Juan Nonualco, 23 San Juan Talpa,
        24 San Juan Tepezontes, 23 San Luis Talpa, 24 San Miguel Tepezontes,
        23 San Pedro Masahuat, 24 San Pedro Nonualco, 25 San Rafael Obrajuelo,
        24 Santa María Ostuma, 24 Santiago Nonualco, 23 Tapalhuaca, 25 Zacatecoluca,
        24 San Luis La Herradura
    """,
    "Cabañas": """
        11 Cinquera, 10 Guacotecti, 11 Ilobasco, 11 Jutiapa, 10 San Isidro, 10 Sensuntepeque,
        11 Tejutepeque, 10 Victoria, 10 Dolores
    """,
    "San Vicente": """
        14 Apastepeque, 15 Guadalupe, 15 San Cayetano Istepeque, 14 Santa Clara,
        14 Santo Domingo, 14 San Esteban Catarina, 14 San Ildefonso, 14 San Lorenzo,
        14 San Sebastián, 15 San Vicente, 15 Tecoluca, 15 Tepetitán, 15 Verapaz
    """,
    "Usulután": """
        24 Alegría, 24 Berlín, 25 California, 25 Concepción Batres, 24 El Triunfo,
        25 Ereguayquín, 24 Estanzuelas, 26 Jiquilisco, 24 Jucuapa, 25 Jucuarán,
        24 Mercedes Umaña, 24 Nueva Granada, 25 Ozatlán, 26 Puerto El Triunfo, 26 San Agustín,
        24 San Buenaventura, 25 San Dionisio, 25 Santa Elena, 26 San Francisco Javier,
        25 Santa María, 24 Santiago de María, 25 Tecapán, 25 Usulután
    """,
    "San Miguel": """
        21 Carolina, 21 Ciudad Barrios, 22 Comacarán, 21 Chapeltique, 23 Chinameca,
        22 Chirilagua, 23 El Tránsito, 23 Lolotique, 22 Moncagua, 23 Nueva Guadalupe,
        21 Nuevo Edén de San Juan, 22 Quelepa, 21 San Antonio del Mosco, 21 San Gerardo,
        23 San Jorge, 21 San Luis de la Reina, 22 San Miguel, 23 San Rafael Oriente, 21 Sesori,
        22 Uluazapa
    """,
    "Morazán": """
        27 Arambala, 27 Cacaopera, 27 Corinto, 28 Chilanga, 28 Delicias de Concepción,
        28 El Divisadero, 27 El Rosario, 28 Gualococti, 28 Guatajiagua, 27 Joateca,
        27 Jocoaitique, 28 Jocoro, 28 Lolotiquillo, 27 Meanguera, 28 Osicala, 27 Perquín,
        28 San Carlos, 27 San Fernando, 28 San Francisco Gotera, 27 San Isidro, 28 San Simón,
        28 Sensembra, 28 Sociedad, 27 Torola, 28 Yamabal, 28 Yoloaiquín
    """,
    "La Unión": """
        19 Anamorós, 19 Bolívar, 19 Concepción de Oriente, 20 Conchagua, 20 El Carmen,
        19 El Sauce, 20 Intipucá, 20 La Unión, 19 Lislique, 20 Meanguera del Golfo,
        19 Nueva Esparta, 19 Pasaquina, 19 Polorós, 20 San Alejo, 19 San José,
        19 Santa Rosa de Lima, 20 Yayantique, 20 Yucuaiquín
    """,
}
