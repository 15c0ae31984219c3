<sf:RegistroAlta xmlns:sf="https://www2.agenciatributaria.gob.es/static_files/common/internet/dep/aplicaciones/es/aeat/tike/cont/ws/SuministroInformacion.xsd">
  <sf:IDVersion>1.0</sf:IDVersion>
  <sf:IDFactura>
    <sf:IDEmisorFactura>B00000026</sf:IDEmisorFactura>
    <sf:NumSerieFactura>F2026-000001</sf:NumSerieFactura>
    <sf:FechaExpedicionFactura>09-12-2026</sf:FechaExpedicionFactura>
  </sf:IDFactura>
  <sf:RefExterna>01a25b5a-b140-72c1-88d1-6f9000000001</sf:RefExterna>
  <sf:NombreRazonEmisor>Café de Ejemplo SL</sf:NombreRazonEmisor>
  <sf:TipoFactura>F1</sf:TipoFactura>
  <sf:DescripcionOperacion>Taza de cerámica</sf:DescripcionOperacion>
  <sf:Destinatarios>
    <sf:IDDestinatario>
      <sf:NombreRazon>Beispiel GmbH</sf:NombreRazon>
      <sf:IDOtro>
        <sf:CodigoPais>DE</sf:CodigoPais>
        <sf:IDType>02</sf:IDType>
        <sf:ID>DE123456788</sf:ID>
      </sf:IDOtro>
    </sf:IDDestinatario>
  </sf:Destinatarios>
  <sf:Desglose>
    <sf:DetalleDesglose>
      <sf:Impuesto>01</sf:Impuesto>
      <sf:ClaveRegimen>01</sf:ClaveRegimen>
      <sf:OperacionExenta>E5</sf:OperacionExenta>
      <sf:BaseImponibleOimporteNoSujeto>780.00</sf:BaseImponibleOimporteNoSujeto>
    </sf:DetalleDesglose>
  </sf:Desglose>
  <sf:CuotaTotal>0.00</sf:CuotaTotal>
  <sf:ImporteTotal>780.00</sf:ImporteTotal>
  <sf:Encadenamiento>
    <sf:PrimerRegistro>S</sf:PrimerRegistro>
  </sf:Encadenamiento>
  <sf:SistemaInformatico>
    <sf:NombreRazon>Productora de Ejemplo SL</sf:NombreRazon>
    <sf:NIF>B00000018</sf:NIF>
    <sf:NombreSistemaInformatico>Fiscal</sf:NombreSistemaInformatico>
    <sf:IdSistemaInformatico>FI</sf:IdSistemaInformatico>
    <sf:Version>1.0</sf:Version>
    <sf:NumeroInstalacion>01a25b51-8980-781d-9796-f1ee00000002/1</sf:NumeroInstalacion>
    <sf:TipoUsoPosibleSoloVerifactu>S</sf:TipoUsoPosibleSoloVerifactu>
    <sf:TipoUsoPosibleMultiOT>S</sf:TipoUsoPosibleMultiOT>
    <sf:IndicadorMultiplesOT>N</sf:IndicadorMultiplesOT>
  </sf:SistemaInformatico>
  <sf:FechaHoraHusoGenRegistro>2026-12-09T16:10:00+01:00</sf:FechaHoraHusoGenRegistro>
  <sf:TipoHuella>01</sf:TipoHuella>
  <sf:Huella>[signature of sale]</sf:Huella>
</sf:RegistroAlta>
